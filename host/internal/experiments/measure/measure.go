// Package measure says what an experiment measures, and by which measure it ranks. A measure is one number for each
// run. This package has their definitions, which experiment files and manifests share; package analysis computes them.
package measure

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cobrah/internal/fault"
)

// Set is the measures that an experiment declares, and the measure that it ranks by. It is no part of any run's key.
type Set struct {
	Measures []Definition `json:"measures,omitempty"`
	RankBy   string       `json:"rank_by,omitempty"` // empty for MeanReward

	RankByPlace fault.Place `json:"-"` // where the user wrote RankBy, if the set comes from a YAML file
}

// Definition is a measure as an experiment declares it. A field that is empty has its default.
type Definition struct {
	Name string `json:"name"`
	Of   string `json:"of"` // the source: one of the constants below, or a reported number's full name

	// A source that has a number for each round takes one of these two.
	Over     string  `json:"over,omitempty"`
	Discount float64 `json:"discount,omitempty"`

	// A source that has a number for each arm takes these two.
	Across string `json:"across,omitempty"`
	By     string `json:"by,omitempty"`

	Better string `json:"better,omitempty"`

	// These say where the user wrote Of and By, if the definition comes from a YAML file.
	OfPlace, ByPlace fault.Place `json:"-"`
}

// The sources that have a number for each round, besides those that plugins report.
const (
	Reward         = "reward"
	RealisedReward = "realised_reward"
)

// The sources that have a number for each arm.
const (
	Outcome = "outcome"
	Plays   = "plays"
	Wait    = "wait"
)

// The ways to make one number of many: over rounds, or across arms or groups.
const (
	Mean          = "mean"
	Sum           = "sum"
	Last          = "last"
	Min           = "min"
	Max           = "max"
	Range         = "range"
	Gini          = "gini"
	GeometricMean = "geometric_mean"
)

// The values of Better.
const (
	Higher = "higher"
	Lower  = "lower"
)

// These list the values that each key takes. The first of Overs, Acrosses and Betters is the default.
var (
	Sources  = []string{Reward, RealisedReward, "policy.NAME", "environment.NAME", Outcome, Plays, Wait}
	Overs    = []string{Mean, Sum, Last, Min, Max}
	Acrosses = []string{Mean, Min, Max, Range, Gini, GeometricMean}
	Betters  = []string{Higher, Lower}
)

// The standard measures that need a name outside the report.
const (
	MeanReward = "mean_reward"
	Regret     = "regret"
)

// Standard lists the measures that every experiment has, and may rank by.
var Standard = []string{MeanReward, Regret, "mean_reward_after_burn_in", RealisedReward, Gini, "never_visited"}

// OtherColumns lists the remaining columns of summary.csv and replications.csv, but for intervals and swept options.
var OtherColumns = []string{
	"environment", "budget", "policy", "replications", "replication", "failed", "oracle_reward", "bound",
	"regret_slope", "none_reward", "share_of_gain", "chosen", "action", "own_budget", "refused", "training_rounds",
	"from_pack",
}

// IntervalSuffix makes the name of a measure into that of its interval's column.
const IntervalSuffix = "_ci"

// OfArms reports whether the source has a number for each arm, and not for each round.
func (d Definition) OfArms() bool { return d.Of == Outcome || d.Of == Plays || d.Of == Wait }

// IsReported reports whether the source is a number that a plugin reports.
func (d Definition) IsReported() bool {
	reporter, name, _ := strings.Cut(d.Of, ".")
	return (reporter == "policy" || reporter == "environment") && name != ""
}

// String says in words what the measure is. Two definitions that have the same words give the same numbers.
func (d Definition) String() string {
	reductions := map[string]string{
		Mean: "mean", Sum: "sum", Last: "last", Min: "least", Max: "greatest",
		Range: "range", Gini: "Gini coefficient", GeometricMean: "geometric mean",
	}
	sources := map[string]string{
		Reward: "the expected reward", RealisedReward: "the realised reward",
		Outcome: "outcome a round", Plays: "share of rounds with a play", Wait: "longest wait for a play",
	}
	source := cmp.Or(sources[d.Of], d.Of)

	var text string
	switch {
	case d.Discount > 0:
		text = fmt.Sprintf("the sum of %s, discounted by %v a round", source, d.Discount)
	case !d.OfArms():
		text = fmt.Sprintf("the %s, over the rounds, of %s", reductions[cmp.Or(d.Over, Mean)], source)
	case d.By == "":
		text = fmt.Sprintf("the %s, across the arms, of an arm's %s", reductions[cmp.Or(d.Across, Mean)], source)
	default:
		text = fmt.Sprintf("the %s, across the values of %s, of their arms' mean %s",
			reductions[cmp.Or(d.Across, Mean)], d.By, source)
	}
	return fmt.Sprintf("%s (%s is better)", text, cmp.Or(d.Better, Higher))
}

// Names lists the measures that the set may rank by: the standard ones, and then its own.
func (s Set) Names() []string {
	names := slices.Clone(Standard)
	for _, d := range s.Measures {
		names = append(names, d.Name)
	}
	return names
}

// Groupings lists, each once, the features and categories by which the measures group arms.
func (s Set) Groupings() (names []string) {
	for _, d := range s.Measures {
		if d.By != "" && !slices.Contains(names, d.By) {
			names = append(names, d.By)
		}
	}
	return names
}

// CheckName returns an error if a further measure of this name would share a column with another. Capitals do not
// count, since many programs that read tables ignore them.
func (s Set) CheckName(name string) error {
	for _, taken := range slices.Concat(s.Names(), OtherColumns) {
		if strings.EqualFold(name, taken) {
			return fmt.Errorf("the results already have a column %s; give the measure another name", taken)
		}
	}
	if strings.HasSuffix(strings.ToLower(name), IntervalSuffix) {
		return fmt.Errorf("a name that ends in %s is that of an interval's column; give the measure another name",
			IntervalSuffix)
	}
	return nil
}

// Join adds to the set the measures of another, as a merge of two folders does. Where the two disagree on a measure or
// on the ranking, the set keeps its own, and Join returns the name of that measure, or "rank_by".
func (s *Set) Join(other Set) (disputed []string) {
	for _, theirs := range other.Measures {
		i := slices.IndexFunc(s.Measures, func(own Definition) bool { return strings.EqualFold(own.Name, theirs.Name) })
		if i < 0 {
			s.Measures = append(slices.Clip(s.Measures), theirs)
		} else if s.Measures[i].Name != theirs.Name || s.Measures[i].String() != theirs.String() {
			disputed = append(disputed, s.Measures[i].Name)
		}
	}

	theirsIsKnown := slices.Contains(s.Names(), other.RankBy)
	if s.RankBy == "" && theirsIsKnown {
		s.RankBy = other.RankBy
	}
	if other.RankBy != "" && other.RankBy != s.RankBy {
		disputed = append(disputed, "rank_by")
	}
	return disputed
}

// Sound reports whether the set is such as a host can have written.
func (s Set) Sound() bool {
	isAmong := func(value string, values []string) bool { return value == "" || slices.Contains(values, value) }
	for i, d := range s.Measures {
		earlier := Set{Measures: s.Measures[:i]}
		switch {
		case d.Name == "" || earlier.CheckName(d.Name) != nil:
			return false
		case !d.IsReported() && !slices.Contains(Sources, d.Of):
			return false
		case !isAmong(d.Over, Overs) || !isAmong(d.Across, Acrosses) || !isAmong(d.Better, Betters):
			return false
		case d.Discount < 0 || d.Discount > 1:
			return false
		}
	}
	return isAmong(s.RankBy, s.Names())
}
