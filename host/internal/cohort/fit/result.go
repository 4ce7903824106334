package fit

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"text/tabwriter"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/formats/markovfile"
	"cobrah/internal/stats"
	"cobrah/internal/wording"
)

// A t test needs this many people and outcomes to mean anything, by the usual rules of thumb.
const (
	leastTestPeople   = 5
	leastTestOutcomes = 30
)

// Result is the arms, and how well they predict.
type Result struct {
	Settings
	// The paper's arms are in Cohort, and Markov arms are in Chains. The other of the two is empty.
	Cohort armsfile.Cohort
	Chains []markovfile.Entry

	People   int
	Rounds   int
	Rows     history.Account
	Dynamics string         // "none", "shared" or "personal"
	AtOnce   bool           // whether a chain's play acts in its own round
	Box      armsfile.Range // the range of θ, which is the same for all so that it gives no one's θ away
	Seen     *Score         // the score on the rounds that were fitted
	// Unseen is the score on the last Later rounds, of a fit to the earlier rounds. Under a holdout
	// that is this fit, and otherwise it is a second one. Unseen is nil if the log is too short.
	Unseen *Score
	Later  int
	// WithTrend scores the same outcomes as Unseen, and is nil if Unseen is.
	WithTrend *TrendScore

	// Periods is the range of the periods' terms, in logits. It is nil if the fit needed none.
	Periods *armsfile.Range

	// These are the two ways in which plays cannot be told from periods. See [Result.Warnings].
	playedTogether, likeTrend bool
}

func (r *Result) setPeriods(terms *periodTerms) {
	if terms.flat() {
		return
	}
	r.Periods = &armsfile.Range{}
	for _, logit := range terms.logits {
		r.Periods.Min = min(r.Periods.Min, logit)
		r.Periods.Max = max(r.Periods.Max, logit)
	}
}

// Table returns the rows of the arms' table, whose kind is [Settings.Kind].
func (r *Result) Table() [][]string { return append(r.Cohort.Rows(), markovfile.Rows(r.Chains)...) }

// testable reports whether there are enough unseen outcomes, and people with one, for a t test.
func (r *Result) testable() bool {
	return r.Unseen != nil && r.Unseen.Gain.N >= leastTestPeople && r.Unseen.Outcomes >= leastTestOutcomes
}

// DynamicsHelp reports whether the arms predict unseen rounds better than each person's shrunk rate, when both are
// told how each period went. Arms that were fitted without the periods must also do so without being told.
func (r *Result) DynamicsHelp() bool {
	if r.Dynamics == "none" || !r.testable() {
		return false
	}
	if r.Periods == nil && !clearlyPositive(r.Unseen.Gain) {
		return false
	}
	return clearlyPositive(r.WithTrend.Gain)
}

// clearlyPositive reports whether people's mean gain is above 0, by a paired t test.
func clearlyPositive(gain stats.Sample) bool { return gain.Mean() > 0 && gain.P() < stats.Level }

// JSON writes the result for programs to read. The scores on unseen rounds have the prefix
// holdout_ under a holdout, and check_ otherwise.
func (r *Result) JSON() ([]byte, error) {
	fields := map[string]any{
		"model":         r.Model,
		"method":        r.Method,
		"feedback":      r.Feedback,
		"people":        r.People,
		"periods":       r.Rounds,
		"dynamics":      r.Dynamics,
		"dynamics_help": r.DynamicsHelp(),
		"rows_used":     r.Rows.Used,
		"rows_merged":   r.Rows.Merged,
		"rows_skipped":  r.Rows.Skipped,
	}
	if r.Chains != nil {
		fields["at_once"] = r.AtOnce
	} else {
		fields["theta_min"] = r.Box.Min
		fields["theta_max"] = r.Box.Max
	}

	fields["period_terms"] = r.Periods != nil
	if r.Periods != nil {
		fields["period_term_min"] = r.Periods.Min
		fields["period_term_max"] = r.Periods.Max
	}
	if warnings := r.Warnings(); warnings != nil {
		fields["warnings"] = warnings
	}

	r.Seen.addFields(fields, "")
	if r.Unseen != nil {
		prefix := "check_"
		if r.Holdout > 0 {
			prefix = "holdout_"
		}
		r.Unseen.addFields(fields, prefix)
		fields[prefix+"periods"] = r.Later
		fields[prefix+"trend_log_loss"] = r.WithTrend.Arms
		fields[prefix+"trend_shrunk_log_loss"] = r.WithTrend.Rates
	}

	data, err := json.MarshalIndent(fields, "", "  ")
	return append(data, '\n'), err
}

func (s *Score) addFields(fields map[string]any, prefix string) {
	fields[prefix+"outcomes"] = s.Outcomes
	fields[prefix+"log_loss"] = s.Arms
	fields[prefix+"pooled_log_loss"] = s.Pooled
	fields[prefix+"shrunk_log_loss"] = s.Rates
}

// Text writes the result for people to read.
func (r *Result) Text() []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, "Fitted %s on %d outcomes in %d periods (method %s, %s feedback).\n",
		wording.People(r.People), r.Seen.Outcomes, r.Rounds-r.Holdout, r.Method, r.Feedback)
	fmt.Fprintf(&out, "%s\n%s\n\n", r.describeArms(), r.describePeriods())
	r.writeScores(&out)
	fmt.Fprintf(&out, "\n%s\n", r.verdict())
	for _, warning := range r.Warnings() {
		fmt.Fprintf(&out, "\nwarning: %s.\n", warning)
	}
	return out.Bytes()
}

// Warnings says why the arms may have taken the periods for the effect of a play.
func (r *Result) Warnings() []string {
	switch {
	case r.playedTogether:
		return []string{"contacts cannot be told from their periods, since in nearly every period either " +
			"everyone is contacted or nobody is. A season or a trend may pass for their effect, or hide it. " +
			"Contact only some of the people in each period"}
	case r.likeTrend && !r.DynamicsHelp():
		return []string{"the dynamics cannot be told from a trend over the periods. Everyone's outcomes drift " +
			"together, and people in the same period do not clearly differ by their past contacts. " +
			"The arms put the drift down to their dynamics, but a season would explain it too"}
	}
	return nil
}

func (r *Result) describeArms() string {
	if r.Chains != nil && r.AtOnce {
		return "Each is a Markov arm whose state is the last period's outcome, " +
			"since in this log a play acts in its own period."
	}
	if r.Chains != nil {
		return "Each is a Markov arm whose state is the period's outcome; a play acts on the next."
	}

	var dynamics string
	switch r.Dynamics {
	case "none":
		dynamics = "No dynamics were found."
	case "shared":
		dynamics = "All share one set of dynamics."
	case "personal":
		dynamics = "Each has dynamics of their own."
	}
	return fmt.Sprintf("%s θ lies in [%g, %g].", dynamics, r.Box.Min, r.Box.Max)
}

func (r *Result) describePeriods() string {
	if r.Periods == nil {
		return "The periods show no effect beyond what the arms explain, so none was allowed for."
	}
	return fmt.Sprintf("The periods differ, by %+.2f to %+.2f in the logit. "+
		"That was allowed for: the arms are those of an average period.", r.Periods.Min, r.Periods.Max)
}

// writeScores writes a table with a row for each predictor, and a column for each score.
func (r *Result) writeScores(out *bytes.Buffer) {
	rows := []string{"log-loss (lower is better)", "the pooled rate", "each person's shrunk rate", "the fitted arms"}
	addColumn := func(heading string, s *Score) {
		rows[0] += "\t" + heading
		for i, loss := range []float64{s.Pooled, s.Rates, s.Arms} {
			rows[i+1] += fmt.Sprintf("\t%.4f", loss)
		}
	}
	addColumn("periods fitted", r.Seen)
	switch {
	case r.Holdout > 0:
		addColumn(fmt.Sprintf("last %d, held out", r.Later), r.Unseen)
	case r.Unseen != nil:
		addColumn(fmt.Sprintf("last %d, by a fit to the others", r.Later), r.Unseen)
	}
	if r.WithTrend != nil {
		rows = append(rows,
			fmt.Sprintf("the rates, told the trend\t\t%.4f", r.WithTrend.Rates),
			fmt.Sprintf("the arms, told the trend\t\t%.4f", r.WithTrend.Arms))
	}

	const padding = 3
	columns := tabwriter.NewWriter(out, 0, 0, padding, ' ', 0)
	_, _ = fmt.Fprintln(columns, strings.Join(rows, "\n"))
	_ = columns.Flush()
}

func (r *Result) verdict() string {
	switch {
	case !r.testable():
		return "The log is too small to test whether the dynamics add anything."
	case r.Dynamics == "none" && r.Periods != nil:
		return "The dynamics add nothing: this log is explained as well by each person's own rate and the periods."
	case r.Dynamics == "none":
		return "The dynamics add nothing: this log is explained as well by each person's own constant rate."
	case r.DynamicsHelp():
		return "The dynamics help: on unseen periods the arms predict better than each person's shrunk rate, " +
			"with the trend known."
	case r.Periods != nil || clearlyPositive(r.Unseen.Gain):
		return "The dynamics add nothing that can be shown: " +
			"on unseen periods the arms do not clearly beat a forecast that knows the trend.\n" +
			"Do not trust a comparison of policies that rests on them."
	}
	return "The dynamics add nothing that can be shown: " +
		"on unseen periods the arms do not clearly beat each person's shrunk rate.\n" +
		"Do not trust a comparison of policies that rests on them."
}
