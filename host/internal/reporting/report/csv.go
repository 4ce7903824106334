package report

import (
	"bytes"
	"encoding/csv"
	"maps"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/reporting/analysis"
	"cobrah/internal/table"
)

// In this file each line of cells stands for the same line of columns. docs/reports.md says what they mean.

// byStanding makes a sheet from the rows that each standing adds.
func (r *report) byStanding(columns []string, addRows func(*sheet, *analysis.Contest, *analysis.Standing)) []byte {
	var data bytes.Buffer
	out := newSheet(&data, columns...)
	for _, c := range r.contests {
		for _, s := range c.Standings {
			addRows(out, c, s)
		}
	}
	out.Flush()
	return data.Bytes()
}

// summaryCSV holds nothing that depends on the clock or on the other policies.
func (r *report) summaryCSV() []byte {
	swept := sweptColumnsOf(r.manifest)
	columns := []string{
		"policy", "replications", "failed",
		"mean_reward", "mean_reward_ci",
		"regret", "regret_ci",
		"mean_reward_after_burn_in", "mean_reward_after_burn_in_ci",
		"realised_reward", "realised_reward_ci",
		"oracle_reward", "bound", "regret_slope",
		"none_reward", "share_of_gain", "share_of_gain_ci",
		"gini", "never_visited",
		"chosen",
	}
	return r.byStanding(append(columns, swept...), func(out *sheet, c *analysis.Contest, s *analysis.Standing) {
		share, shareHalf := s.ShareOfGain()
		cells := []any{
			s.Policy.Name, s.Reward.N, s.Failed,
			s.Reward.Mean(), s.Reward.Half(),
			s.Regret.Mean(), s.Regret.Half(),
			s.AfterBurnIn.Mean(), s.AfterBurnIn.Half(),
			s.Realised.Mean(), s.Realised.Half(),
			s.Oracle.Mean(), s.MeanBound(), c.RegretSlope(s),
			s.MeanRest(), share, shareHalf,
			s.Gini.Mean(), s.NeverVisited.Mean(),
			strings.Join(chosen(s, "%s (%d)"), "; "),
		}
		out.add(c.Contest, append(cells, swept.cells(s)...)...)
	})
}

func (r *report) replicationsCSV() []byte {
	swept := sweptColumnsOf(r.manifest)
	columns := []string{
		"policy", "replication",
		"mean_reward", "regret", "mean_reward_after_burn_in", "realised_reward",
		"oracle_reward", "bound", "none_reward",
		"gini", "never_visited",
		"failed", "chosen",
	}
	return r.byStanding(append(columns, swept...), func(out *sheet, c *analysis.Contest, s *analysis.Standing) {
		for i, run := range s.Runs {
			replication := i + 1
			failed := 1
			if run.Finished() {
				failed = 0
			}
			cells := []any{
				s.Policy.Name, replication,
				run.Reward, run.Regret, run.AfterBurnIn, run.Realised,
				run.Oracle, run.Bound, run.Rest,
				run.Gini, run.NeverVisited,
				failed, s.Pick(replication).Policy.Tuned.String(),
			}
			out.add(c.Contest, append(cells, swept.cells(s)...)...)
		}
	})
}

func (r *report) comparisonsCSV() []byte {
	var data bytes.Buffer
	out := newSheet(&data,
		"policy_a", "policy_b",
		"replications", "difference", "difference_ci",
		"p", "p_holm", "verdict",
	)
	for _, c := range r.contests {
		for _, pair := range c.Comparisons {
			out.add(c.Contest,
				pair.A.Policy.Name, pair.B.Policy.Name,
				pair.Difference.N, pair.Difference.Mean(), pair.Difference.Half(),
				pair.Difference.P(), pair.HolmP, string(pair.Verdict),
			)
		}
	}
	out.Flush()
	return data.Bytes()
}

func (r *report) curvesCSV() []byte {
	columns := []string{"policy", "measure", "round", "mean", "ci"}
	return r.byStanding(columns, func(out *sheet, c *analysis.Contest, s *analysis.Standing) {
		addCurve := func(name string, curve analysis.Curve) {
			for i, sample := range curve {
				if sample.N > 0 {
					out.add(c.Contest, s.Policy.Name, name, c.Rounds[i], sample.Mean(), sample.Half())
				}
			}
		}
		for _, measure := range c.Measures() {
			addCurve(measureName(c, measure), s.Curves[measure])
		}
		for _, name := range slices.Sorted(maps.Keys(s.Metrics)) {
			addCurve(name, s.Metrics[name])
		}
	})
}

func measureName(c *analysis.Contest, measure analysis.Measure) string {
	switch measure {
	case analysis.Regret:
		return "cumulative_regret"
	case analysis.AverageReward:
		return "average_reward"
	case analysis.RollingReward:
		return "rolling_reward"
	case analysis.Headcount:
		return headcountMeasure(c.Environment.Headcount)
	default:
		return "rolling_" + headcountMeasure(c.Environment.Headcount)
	}
}

func (r *report) histogramsCSV() []byte {
	columns := []string{"policy", "measure", "value", "count"}
	return r.byStanding(columns, func(out *sheet, c *analysis.Contest, s *analysis.Standing) {
		addHistogram := func(name string, counts []int) {
			for value, count := range counts {
				if count > 0 {
					out.add(c.Contest, s.Policy.Name, name, value, count)
				}
			}
		}
		addHistogram("visits", s.Visits)
		addHistogram("interval", s.Intervals)
	})
}

func (r *report) overviewCSV() []byte {
	rows := [][]string{{
		"policy", "problems",
		"score", "score_low", "score_high",
	}}
	for _, o := range r.overall {
		rows = append(rows, []string{
			table.Inert(o.Policy.Name), strconv.Itoa(o.Problems),
			exact(o.Score), exact(o.Low), exact(o.High),
		})
	}
	var data bytes.Buffer
	_ = csv.NewWriter(&data).WriteAll(rows) // to memory, which cannot fail
	return data.Bytes()
}
