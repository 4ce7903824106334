package report

import (
	"bytes"
	"encoding/csv"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/internal/indicator"
	"cobrah/internal/table"
)

// sheet is a CSV file whose rows start with an environment and a budget.
type sheet struct {
	*csv.Writer
	record []string
}

func newSheet(w io.Writer, header string, more ...string) *sheet {
	s := &sheet{Writer: csv.NewWriter(w)}
	_ = s.Write(append(strings.Split("environment,budget,"+header, ","), more...))
	return s
}

// number keeps every digit, and makes NaN an empty cell.
func number(v float64) string {
	if math.IsNaN(v) {
		return ""
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

func (s *sheet) add(c results.Contest, cells ...any) {
	s.record = append(s.record[:0], table.Inert(c.Environment.Name), strconv.Itoa(c.Budget))
	for _, cell := range cells {
		text := ""
		switch v := cell.(type) {
		case string:
			text = table.Inert(v)
		case results.Value:
			if text = v.Text; !v.Number {
				text = table.Inert(text)
			}
		case int:
			text = strconv.Itoa(v)
		case float64:
			text = number(v)
		}
		s.record = append(s.record, text)
	}
	_ = s.Write(s.record) // Error reports it
}

// byPolicy makes a sheet from the rows that each standing adds.
func (r *report) byPolicy(header string, more []string, rows func(*sheet, *analysis.Contest, *analysis.Standing)) []byte {
	var data bytes.Buffer
	out := newSheet(&data, "policy,"+header, more...)
	for _, c := range r.contests {
		for _, s := range c.Standings {
			rows(out, c, s)
		}
	}
	out.Flush()
	return data.Bytes()
}

// summary holds nothing that depends on the clock or on the other policies.
func (r *report) summary() []byte {
	return r.byPolicy("replications,failed,mean_reward,mean_reward_ci,regret,regret_ci,"+
		"mean_reward_after_burn_in,mean_reward_after_burn_in_ci,realised_reward,realised_reward_ci,oracle_reward,bound,regret_slope,none_reward,share_of_gain,share_of_gain_ci,gini,never_visited,chosen", r.swept,
		func(out *sheet, c *analysis.Contest, s *analysis.Standing) {
			share, half := s.ShareOfGain()
			out.add(c.Contest, append([]any{s.Policy.Name, s.Reward.N, s.Failed, s.Reward.Mean(), s.Reward.Half(), s.Regret.Mean(), s.Regret.Half(),
				s.AfterBurnIn.Mean(), s.AfterBurnIn.Half(), s.Realised.Mean(), s.Realised.Half(), s.Oracle.Mean(), s.MeanBound(), c.RegretSlope(s),
				s.MeanRest(), share, half, s.Gini.Mean(), s.NeverVisited.Mean(), strings.Join(chosen(s, "%s (%d)"), "; ")}, r.sweptCells(s)...)...)
		})
}

func (r *report) replications() []byte {
	return r.byPolicy("replication,mean_reward,regret,mean_reward_after_burn_in,realised_reward,oracle_reward,bound,none_reward,gini,never_visited,failed,chosen", r.swept,
		func(out *sheet, c *analysis.Contest, s *analysis.Standing) {
			for i, run := range s.Runs {
				out.add(c.Contest, append([]any{s.Policy.Name, i + 1, run.Reward, run.Regret, run.AfterBurnIn, run.Realised, run.Oracle, run.Bound, run.Rest,
					run.Gini, run.NeverVisited, indicator.Int(math.IsNaN(run.Reward)), s.Pick(i + 1).Policy.Tuned.String()}, r.sweptCells(s)...)...)
			}
		})
}

func (r *report) comparisons() []byte {
	var data bytes.Buffer
	out := newSheet(&data, "policy_a,policy_b,replications,difference,difference_ci,p,p_holm,verdict")
	for _, c := range r.contests {
		for _, pair := range c.Comparisons {
			d := pair.Difference
			out.add(c.Contest, pair.A.Policy.Name, pair.B.Policy.Name, d.N, d.Mean(), d.Half(), d.P(), pair.HolmP, string(pair.Verdict))
		}
	}
	out.Flush()
	return data.Bytes()
}

func (r *report) curves() []byte {
	return r.byPolicy("measure,round,mean,ci", nil, func(out *sheet, c *analysis.Contest, s *analysis.Standing) {
		for measure, curve := range s.Curves {
			for i := 0; i < len(curve) && s.Reward.N > 0; i++ {
				out.add(c.Contest, s.Policy.Name, analysis.Measures[measure], c.Rounds[i], curve[i].Mean(), curve[i].Half())
			}
		}
		for _, name := range slices.Sorted(maps.Keys(s.Metrics)) {
			for i, sample := range s.Metrics[name] {
				if sample.N > 0 {
					out.add(c.Contest, s.Policy.Name, name, c.Rounds[i], sample.Mean(), sample.Half())
				}
			}
		}
	})
}

func (r *report) histograms() []byte {
	return r.byPolicy("measure,value,count", nil, func(out *sheet, c *analysis.Contest, s *analysis.Standing) {
		for i, counts := range [][]int{s.Visits, s.Intervals} {
			for value, count := range counts {
				if count > 0 {
					out.add(c.Contest, s.Policy.Name, []string{"visits", "interval"}[i], value, count)
				}
			}
		}
	})
}
