package fit

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"text/tabwriter"

	"cobrah/host/internal/cohort/history"
)

// JSON is the result for programs. The scores on unseen rounds have the prefix
// holdout_ under a holdout, and else check_.
func (r *Result) JSON() ([]byte, error) {
	fields := map[string]any{
		"model": r.Model, "method": r.Method, "feedback": r.Feedback, "people": r.People, "periods": r.Rounds,
		"dynamics": r.Dynamics, "dynamics_help": r.DynamicsHelp(),
		"rows_used": r.Rows.Used, "rows_merged": r.Rows.Merged, "rows_skipped": r.Rows.Skipped,
	}
	if r.Chains != nil {
		fields["at_once"] = r.AtOnce
	} else {
		fields["theta_min"], fields["theta_max"] = r.Box.Min, r.Box.Max
	}
	add := func(prefix string, s *Score) {
		fields[prefix+"outcomes"], fields[prefix+"log_loss"] = s.Outcomes, s.Arms
		fields[prefix+"pooled_log_loss"], fields[prefix+"shrunk_log_loss"] = s.Pooled, s.Rates
	}
	add("", r.Seen)
	if prefix := "check_"; r.Unseen != nil {
		if r.Holdout > 0 {
			prefix = "holdout_"
		}
		add(prefix, r.Unseen)
		fields[prefix+"periods"] = r.Later
	}
	data, err := json.MarshalIndent(fields, "", "  ")
	return append(data, '\n'), err
}

// Text is the result for people.
func (r *Result) Text() []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, "Fitted %s on %d outcomes in %d periods (method %s, %s feedback).\n%s\n\n",
		history.People(r.People), r.Seen.Outcomes, r.Rounds-r.Holdout, r.Method, r.Feedback, r.found())
	rows := [4]string{"log-loss (lower is better)\tperiods fitted", "the pooled rate", "each person's shrunk rate", "the fitted arms"}
	for _, s := range []*Score{r.Seen, r.Unseen} {
		if s != nil {
			for i, loss := range []float64{s.Pooled, s.Rates, s.Arms} {
				rows[i+1] += fmt.Sprintf("\t%.4f", loss)
			}
		}
	}
	if r.Holdout > 0 {
		rows[0] += fmt.Sprintf("\tlast %d, held out", r.Later)
	} else if r.Unseen != nil {
		rows[0] += fmt.Sprintf("\tlast %d, by a fit to the others", r.Later)
	}
	columns := tabwriter.NewWriter(&out, 0, 0, 3, ' ', 0)
	_, _ = fmt.Fprintln(columns, strings.Join(rows[:], "\n"))
	_ = columns.Flush()
	fmt.Fprintf(&out, "\n%s\n", r.verdict())
	return out.Bytes()
}

func (r *Result) verdict() string {
	switch {
	case !r.testable():
		return "The log is too small to test whether the dynamics add anything."
	case r.Dynamics == "none":
		return "The dynamics add nothing: this log is explained as well by each person's own constant rate."
	case r.DynamicsHelp():
		return "The dynamics help: on unseen periods the arms predict better than each person's shrunk rate."
	}
	return "The dynamics add nothing that can be shown: on unseen periods the arms do not clearly beat each person's shrunk rate.\n" +
		"Do not trust a comparison of policies that rests on them."
}

func (r *Result) found() string {
	switch {
	case r.Chains != nil && r.AtOnce:
		return "Each is a Markov arm whose state is the last period's outcome, since in this log a play acts in its own period."
	case r.Chains != nil:
		return "Each is a Markov arm whose state is the period's outcome; a play acts on the next."
	}
	return fmt.Sprintf("%s θ lies in [%g, %g].", map[string]string{
		"none": "No dynamics were found.", "shared": "All share one set of dynamics.", "personal": "Each has dynamics of their own.",
	}[r.Dynamics], r.Box.Min, r.Box.Max)
}
