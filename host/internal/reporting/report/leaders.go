package report

import (
	"fmt"
	"strconv"

	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
)

// leader is a problem's line in the list of them all.
type leader struct {
	Problem              int
	Name                 string // of the problem
	Policy, Reward, Tied string
	Policies             int
	Style                figure.Style
}

// leaders has a line for each problem on the page. It is nil for an experiment with one problem.
func (r *report) leaders() []leader {
	if len(r.contests) < 2 {
		return nil
	}
	var leaders []leader
	for _, c := range r.onPage {
		l := leader{Problem: r.numbers[c], Name: problemName(c), Policies: len(c.Ranking)}
		l.Policy, l.Reward, l.Tied = absent, absent, absent
		first := c.Ranking[0]
		if first.Reward.N > 0 {
			places, _ := decimalPlaces(c)
			l.Policy = labelOf(first)
			l.Reward = estimate(first.Reward, places)
			l.Style = r.styles[first.Policy.Name]
		}
		if first.Reward.N > 1 {
			l.Tied = strconv.Itoa(len(rivals(c, first, analysis.Tie)))
		}
		leaders = append(leaders, l)
	}
	return leaders
}

// aboutProblemsLeftOut is empty if the page has them all.
func (r *report) aboutProblemsLeftOut() string {
	if len(r.onPage) == len(r.contests) {
		return ""
	}
	text := fmt.Sprintf("These are %d of the %d problems", len(r.onPage), len(r.contests))
	if len(r.featured) < len(r.contests) {
		text += fmt.Sprintf(": of a long sweep %d, from the highest reward to the lowest", featuredOfSweep)
	}
	return text + ". ranking.md has the table of every problem, and summary.csv its numbers."
}
