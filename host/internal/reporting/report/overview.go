package report

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
	"cobrah/internal/indicator"
	"cobrah/internal/table"
)

// overview is the picture of all contests. It is nil unless there are several.
func (r *report) overview() *exhibit {
	if len(r.overall) == 0 {
		return nil
	}
	var problems, unscored []string
	unbounded := 0
	for i, c := range r.contests {
		name := c.Environment.Name
		if len(c.Environment.Budgets) > 1 {
			name += fmt.Sprint(", budget ", c.Budget)
		}
		problems, unbounded = append(problems, name), unbounded+indicator.Int(c.BoundReward.N == 0)
		if !slices.ContainsFunc(r.overall, func(o *analysis.Overall) bool { return !math.IsNaN(o.Scores[i]) }) {
			unscored = append(unscored, name)
		}
	}
	var rows []figure.Summary
	for i, o := range r.overall {
		note := fmt.Sprintf("%.1f", 100*o.Score)
		if !math.IsNaN(o.Low) {
			note += fmt.Sprintf(" (%.1f to %.1f)", math.Floor(1000*o.Low)/10, math.Ceil(1000*o.High)/10)
		}
		rows = append(rows, figure.Summary{
			Name: o.Name, Note: note, Style: r.styles[o.Name], Scores: floats.ScaleTo(make([]float64, len(o.Scores)), 100, o.Scores),
			Score: 100 * o.Score, Low: 100 * o.Low, High: 100 * o.High, First: i == 0 || o.Group != r.overall[i-1].Group,
		})
	}
	caption := "A cell is a policy's mean reward on one problem, where 100 is the bound that no policy can pass"
	if unbounded == len(r.contests) {
		caption = "A cell is a policy's mean reward on one problem, where 100 is the oracle's"
	} else if unbounded > 0 {
		caption += ", or the oracle's reward if there is no bound"
	}
	if slices.ContainsFunc(r.contests, func(c *analysis.Contest) bool { return c.Rest != nil }) {
		caption += ", and 0 is playing nothing"
	}
	if slices.ContainsFunc(rows, func(row figure.Summary) bool {
		return slices.ContainsFunc(row.Scores, func(score float64) bool { return score < -100 })
	}) {
		caption += ". Scores far below 0 come where playing nothing is almost as good as can be"
	}
	caption += ". The overall score is the mean of the middle half of all its runs"
	caption += r.aboutIntervals()
	if r.overall[0].Group != r.overall[len(r.overall)-1].Group {
		caption += ". Black lines set apart policies that ran on different problems. Compare overall scores only within a block, and other policies by their cells"
	}
	if unscored != nil {
		caption += ". There is no score on " + listing(unscored)
	}
	return &exhibit{File: "figures/0-overview", Caption: caption + ".", figure: figure.Overview(problems, rows)}
}

// aboutIntervals ends the sentence on the overall score: what its interval is, and why any policy has none.
func (r *report) aboutIntervals() string {
	if r.folder.Manifest.Replications == 1 {
		return ". One replication gives no interval"
	}
	text := ", with a 95% interval by a jackknife over the replications"
	for _, reason := range []analysis.Omission{analysis.TooFewRuns, analysis.TiedMiddle} {
		var names []string
		for _, o := range r.overall {
			if o.Omitted == reason {
				names = append(names, o.Name)
			}
		}
		if names != nil {
			text += fmt.Sprintf(". There is no interval for %s, as %s", listing(names), reason)
		}
	}
	return text
}

func (r *report) overviewCSV() []byte {
	rows := [][]string{{"policy", "problems", "score", "score_low", "score_high"}}
	for _, o := range r.overall {
		rows = append(rows, []string{table.Inert(o.Name), strconv.Itoa(o.Problems), number(o.Score), number(o.Low), number(o.High)})
	}
	var data bytes.Buffer
	_ = csv.NewWriter(&data).WriteAll(rows)
	return data.Bytes()
}
