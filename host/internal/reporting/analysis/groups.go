package analysis

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/stats"
)

// Group sums up what one group of arms got from one policy. Each sample has a value for each finished run in which the
// group has an arm; where arms are drawn anew for each replication, that need not be every run.
type Group struct {
	Name     string
	IsNumber bool         // the name is a value of a feature, and not one of a category
	Arms     stats.Sample // the number of its arms
	// Outcome is the mean of its arms' outcomes a round. The sample is empty unless every run has kept them.
	Outcome stats.Sample
	// Plays is the mean share of the rounds in which one of its arms is played.
	Plays stats.Sample

	value                 float64 // of the feature, or 0 in a category
	totalArms, totalPlays float64 // over all runs
}

// groupTally gathers the groups of one feature or category over a result's runs.
type groupTally struct {
	byName        map[string]*Group
	runs          int // that have the grouping
	lacksOutcomes bool
}

// addGroups adds a run, whose choices have been decoded, to the result's groups.
func (r *Result) addGroups(run *Run) {
	horizon := float64(run.horizon())
	for by, tally := range r.groups {
		grouping, err := results.GroupingOf(run.Record, by)
		if err != nil { // the measures that group by it tell the user why
			continue
		}
		tally.runs++
		plays, sizes := groupMeans(grouping, run.plays)
		outcomes := make([]float64, len(sizes))
		if totals, err := results.OutcomeTotals(run.Record); err == nil {
			outcomes, _ = groupMeans(grouping, totals)
		} else {
			tally.lacksOutcomes = true
		}

		for i, name := range results.GroupNames(grouping) {
			if sizes[i] == 0 {
				continue
			}
			group := tally.byName[name]
			if group == nil {
				group = &Group{Name: name}
				if grouping.Values != nil {
					group.IsNumber = true
					group.value = grouping.Values[i]
				}
				tally.byName[name] = group
			}
			group.Arms.Add(sizes[i])
			group.Outcome.Add(outcomes[i] / horizon)
			group.Plays.Add(plays[i] / horizon)
			group.totalArms += sizes[i]
			group.totalPlays += sizes[i] * plays[i]
		}
	}
}

// Groups returns the groups by one of the criteria's groupings, in order of value or of name. It returns nil unless
// every finished run has that grouping.
func (r *Result) Groups(by string) []Group {
	tally := r.groups[by]
	if tally.runs != r.Finished {
		return nil
	}
	var groups []Group
	for _, group := range tally.byName {
		if tally.lacksOutcomes {
			group.Outcome = stats.Sample{}
		}
		groups = append(groups, *group)
	}
	slices.SortFunc(groups, CompareGroups)
	return groups
}

// CompareGroups orders the groups of a feature by their values, and those of a category by their names.
func CompareGroups(a, b Group) int {
	return cmp.Or(cmp.Compare(a.value, b.value), strings.Compare(a.Name, b.Name))
}

// GroupShares returns each group's share of all arms and its share of all plays, over all runs together.
// The shares of plays are 0 if nothing was played.
func GroupShares(groups []Group) (ofArms, ofPlays []float64) {
	for _, group := range groups {
		ofArms = append(ofArms, group.totalArms)
		ofPlays = append(ofPlays, group.totalPlays)
	}
	for _, totals := range [][]float64{ofArms, ofPlays} {
		if sum := floats.Sum(totals); sum > 0 {
			floats.Scale(1/sum, totals)
		}
	}
	return ofArms, ofPlays
}
