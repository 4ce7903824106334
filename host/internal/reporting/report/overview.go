package report

import (
	"fmt"
	"math"
	"slices"

	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
)

// overview is the picture of all contests. It is nil unless there are several.
func (r *report) overview() *exhibit {
	if len(r.overall) == 0 {
		return nil
	}
	var problems []string
	for _, c := range r.contests {
		problems = append(problems, problemName(c))
	}
	var rows []figure.Summary
	for i, o := range r.overall {
		row := r.overviewRow(o)
		row.StartsGroup = i == 0 || o.Group != r.overall[i-1].Group
		rows = append(rows, row)
	}
	return &exhibit{File: "figures/0-overview", Caption: r.overviewCaption(), figure: figure.Overview(problems, rows)}
}

func problemName(c *analysis.Contest) string {
	if len(c.Environment.Budgets) > 1 {
		return fmt.Sprintf("%s, budget %d", c.Environment.Name, c.Budget)
	}
	return c.Environment.Name
}

// overviewRow turns shares into percentages.
func (r *report) overviewRow(o *analysis.Overall) figure.Summary {
	row := figure.Summary{
		Name:  o.Name,
		Style: r.styles[o.Name],
		Score: 100 * o.Score,
		Low:   100 * o.Low,
		High:  100 * o.High,
	}
	for _, score := range o.Scores {
		row.Scores = append(row.Scores, 100*score)
	}
	row.Note = fmt.Sprintf("%.1f", row.Score)
	if o.Omitted == "" { // the ends are rounded outwards
		row.Note += fmt.Sprintf(" (%.1f to %.1f)", math.Floor(1000*o.Low)/10, math.Ceil(1000*o.High)/10)
	}
	return row
}

func (r *report) overviewCaption() string {
	caption := r.aboutScale()
	if r.hasScoreFarBelowZero() {
		caption += " Scores far below 0 come where playing nothing is almost as good as can be."
	}
	caption += " " + r.aboutOverallScore()
	if r.overall[0].Group != r.overall[len(r.overall)-1].Group {
		caption += " Black lines set apart policies that ran on different problems." +
			" Compare overall scores only within a block, and other policies by their cells."
	}
	if unscored := r.unscoredProblems(); unscored != nil {
		caption += " There is no score on " + listing(unscored) + "."
	}
	return caption
}

// aboutScale says what 100 and 0 mean.
func (r *report) aboutScale() string {
	unbounded := 0
	hasRest := false
	for _, c := range r.contests {
		if c.BoundReward.N == 0 {
			unbounded++
		}
		if c.Rest != nil {
			hasRest = true
		}
	}

	text := "A cell is a policy's mean reward on one problem, where 100 is "
	switch unbounded {
	case 0:
		text += "the bound that no policy can pass"
	case len(r.contests):
		text += "the oracle's"
	default:
		text += "the bound that no policy can pass, or the oracle's reward if there is no bound"
	}
	if hasRest {
		text += ", and 0 is playing nothing"
	}
	return text + "."
}

// aboutOverallScore says what the score and its interval are, and why any policy has no interval.
func (r *report) aboutOverallScore() string {
	text := "The overall score is the mean of the middle half of all its runs"
	if r.manifest.Replications == 1 {
		return text + ". One replication gives no interval."
	}
	text += ", with a 95% interval by a jackknife over the replications."
	for _, reason := range []analysis.Omission{analysis.TooFewRuns, analysis.TiedMiddle} {
		var names []string
		for _, o := range r.overall {
			if o.Omitted == reason {
				names = append(names, o.Name)
			}
		}
		if names != nil {
			text += fmt.Sprintf(" There is no interval for %s, as %s.", listing(names), reason)
		}
	}
	return text
}

// hasScoreFarBelowZero looks for one that is further below playing nothing than the bound is above it.
func (r *report) hasScoreFarBelowZero() bool {
	for _, o := range r.overall {
		if slices.ContainsFunc(o.Scores, func(score float64) bool { return score < -1 }) {
			return true
		}
	}
	return false
}

func (r *report) unscoredProblems() []string {
	var names []string
	for i, c := range r.contests {
		hasScore := func(o *analysis.Overall) bool { return !math.IsNaN(o.Scores[i]) }
		if !slices.ContainsFunc(r.overall, hasScore) {
			names = append(names, problemName(c))
		}
	}
	return names
}
