package report

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/internal/table"
)

// sheet is a CSV file whose rows start with an environment and a budget.
type sheet struct {
	*csv.Writer
	record []string
}

func newSheet(w io.Writer, header string) *sheet {
	s := &sheet{Writer: csv.NewWriter(w)}
	_ = s.Write(strings.Split("environment,budget,"+header, ","))
	return s
}

// add writes a row. Numbers keep every digit, and NaN is an empty cell.
func (s *sheet) add(c results.Contest, cells ...any) {
	s.record = append(s.record[:0], table.Inert(c.Environment.Name), strconv.Itoa(c.Budget))
	for _, cell := range cells {
		text := ""
		switch v := cell.(type) {
		case string:
			text = table.Inert(v)
		case int:
			text = strconv.Itoa(v)
		case float64:
			if !math.IsNaN(v) {
				text = strconv.FormatFloat(v, 'g', -1, 64)
			}
		}
		s.record = append(s.record, text)
	}
	_ = s.Write(s.record) // Error reports it
}

// byPolicy makes a sheet from the rows that each standing adds.
func (r *report) byPolicy(header string, rows func(*sheet, *analysis.Contest, *analysis.Standing)) []byte {
	var data bytes.Buffer
	out := newSheet(&data, "policy,"+header)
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
		"mean_reward_after_burn_in,mean_reward_after_burn_in_ci,realised_reward,realised_reward_ci,oracle_reward,bound,regret_slope,none_reward,share_of_gain,share_of_gain_ci",
		func(out *sheet, c *analysis.Contest, s *analysis.Standing) {
			share, half := s.ShareOfGain()
			out.add(c.Contest, s.Policy.Name, s.Reward.N, s.Failed, s.Reward.Mean(), s.Reward.Half(), s.Regret.Mean(), s.Regret.Half(),
				s.AfterBurnIn.Mean(), s.AfterBurnIn.Half(), s.Realised.Mean(), s.Realised.Half(), s.Oracle.Mean(), s.MeanBound(), c.RegretSlope(s),
				s.MeanRest(), share, half)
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
	return r.byPolicy("measure,round,mean,ci", func(out *sheet, c *analysis.Contest, s *analysis.Standing) {
		for measure, curve := range s.Curves {
			for i := 0; i < len(curve) && s.Reward.N > 0; i++ {
				out.add(c.Contest, s.Policy.Name, analysis.Measures[measure], c.Rounds[i], curve[i].Mean(), curve[i].Half())
			}
		}
	})
}

func (r *report) histograms() []byte {
	return r.byPolicy("measure,value,count", func(out *sheet, c *analysis.Contest, s *analysis.Standing) {
		for i, counts := range [][]int{s.Visits, s.Intervals} {
			for value, count := range counts {
				if count > 0 {
					out.add(c.Contest, s.Policy.Name, []string{"visits", "interval"}[i], value, count)
				}
			}
		}
	})
}

// Export writes every round of every finished run as CSV.
func Export(folder *results.Folder, w io.Writer) error {
	out := newSheet(w, "policy,replication,round,reward,expected_reward,arms")
	for _, c := range folder.Manifest.Contests() {
		for _, s := range c.Policies {
			for replication := 1; replication <= folder.Manifest.Replications && out.Error() == nil; replication++ {
				run, _, err := folder.Load(s, replication)
				if run != nil {
					err = results.EachChoice(s, run, func(t int, arms []int) {
						out.add(c, s.Policy.Name, replication, t, run.Rewards[t-1], run.ExpectedRewards[t-1], strings.Trim(fmt.Sprint(arms), "[]"))
					})
				}
				if errors.Is(err, results.ErrDamaged) {
					return err
				}
			}
		}
	}
	out.Flush()
	return out.Error()
}
