package report

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
)

// An environment may declare that its reward is a count of the arms in some state. It then gets a column in the
// ranking, two measures in curves.csv and a figure, all named by that declaration.

// headcountFigure draws the count as a share of all arms: round by round, and as a rolling average.
func (r *report) headcountFigure(c *analysis.Contest, prefix string) *exhibit {
	headcount := c.Environment.Headcount
	toPercent := 100 / float64(c.Environment.Arms)
	lines := r.curveLines(c, analysis.RollingHeadcount, toPercent)
	for i, s := range drawn(c) {
		lines[i].Behind = curvePoints(c, s.Curves[analysis.Headcount], toPercent)
	}
	return &exhibit{
		File: prefix + "-" + headcountFile(headcount),
		Name: strings.ToLower(headcount.Title),
		Caption: fmt.Sprintf("Observed %s (thin lines) and its average over the last %d rounds.",
			strings.ToLower(headcount.Title), c.HeadcountWindow),
		figure: overRounds(c, headcount.Title, capitalised(headcount.State)+" (% of people)", lines),
	}
}

// headcountFile ends the figure's name, and keeps clear of the other figures of a contest.
func headcountFile(headcount *results.Headcount) string {
	name := results.Slug(headcount.Title)
	taken := []string{regretFile, averageFile, rollingFile, visitsFile, intervalsFile, spendingFile}
	if slices.Contains(taken, name) {
		return name + "-headcount"
	}
	return name
}

// headcountMeasure is the count's name in curves.csv, where "rolling_reward" is taken.
func headcountMeasure(headcount *results.Headcount) string {
	if headcount.State == "reward" {
		return "reward_headcount"
	}
	return headcount.State
}

// headcountStates names every state that an environment counts.
func (r *report) headcountStates() string {
	var states []string
	for _, e := range r.manifest.Environments {
		if e.Headcount != nil && !slices.Contains(states, e.Headcount.State) {
			states = append(states, e.Headcount.State)
		}
	}
	return strings.Join(states, " or ")
}

func capitalised(word string) string {
	if word == "" {
		return ""
	}
	first, size := utf8.DecodeRuneInString(word)
	return string(unicode.ToUpper(first)) + word[size:]
}
