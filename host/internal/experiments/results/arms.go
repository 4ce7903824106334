package results

// A record keeps what measures need of each arm: the sum of its outcomes, and its groups. Every policy's run keeps
// them, whether or not its experiment declares a measure, so that a measure can be added without playing a run again.

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/experiments/results/recordpb"
	"cobrah/internal/fault"
	pb "cobrah/proto/cobrah/v1"
)

// Grouping divides a run's arms into groups, by a feature or a category.
type Grouping = recordpb.Grouping

// mostValues is the most values that a feature may have for a record to keep it as a grouping. A feature with more is
// a quantity, such as an income, and would take eight bytes for each arm in every record.
const mostValues = 1000

// Groupings returns a grouping for each feature and each category that an environment has given one run, in order of
// name. A category is the features NAME=value; a feature called NAME itself goes before it.
func Groupings(features map[string]*pb.Column) []*Grouping {
	byName := map[string]*Grouping{}
	labelsOf := map[string][]string{} // by category
	for _, name := range slices.Sorted(maps.Keys(features)) {
		if category, label, found := strings.Cut(name, "="); found && features[category] == nil {
			labelsOf[category] = append(labelsOf[category], label)
		} else {
			byName[name] = groupByValue(name, features[name].Values)
		}
	}
	for category, labels := range labelsOf {
		byName[category] = groupByCategory(category, labels, features)
	}
	return slices.SortedFunc(maps.Values(byName), func(a, b *Grouping) int { return strings.Compare(a.Name, b.Name) })
}

func groupByValue(name string, values []float64) *Grouping {
	grouping := &Grouping{Name: name, GroupOf: make([]uint32, len(values))}
	groups := map[float64]uint32{}
	for arm, value := range values {
		group, known := groups[value]
		if !known {
			if len(groups) == mostValues {
				return &Grouping{Name: name, Unusable: fmt.Sprintf("it has more than %d values", mostValues)}
			}
			group = uint32(len(groups))
			groups[value] = group
			grouping.Values = append(grouping.Values, value)
		}
		grouping.GroupOf[arm] = group
	}
	return grouping
}

func groupByCategory(name string, labels []string, features map[string]*pb.Column) *Grouping {
	arms := len(features[name+"="+labels[0]].Values)
	grouping := &Grouping{Name: name, Labels: labels, GroupOf: make([]uint32, arms)}
	memberships := make([]int, arms)
	for group, label := range labels {
		for arm, value := range features[name+"="+label].Values {
			if value == 0 {
				continue
			}
			if value != 1 {
				return &Grouping{Name: name, Unusable: fmt.Sprintf("the feature %s=%s is not all 0 and 1", name, label)}
			}
			grouping.GroupOf[arm] = uint32(group)
			memberships[arm]++
		}
	}
	if arm := slices.IndexFunc(memberships, func(count int) bool { return count != 1 }); arm >= 0 {
		reason := fmt.Sprintf("each arm must be in one of its groups, and arm %d is in %d", arm, memberships[arm])
		return &Grouping{Name: name, Unusable: reason}
	}
	return grouping
}

// GroupNames returns the name of each group of a grouping: its label, or its value as text.
func GroupNames(grouping *Grouping) []string {
	names := slices.Clone(grouping.Labels)
	for _, value := range grouping.Values {
		names = append(names, strconv.FormatFloat(value+0, 'f', -1, 64)) // adding 0 turns −0 into 0
	}
	return names
}

// FindGrouping returns the grouping of this name, or says why the arms cannot be grouped by it.
func FindGrouping(groupings []*Grouping, name string) (*Grouping, error) {
	var names []string
	for _, grouping := range groupings {
		switch {
		case grouping.Name != name:
			names = append(names, grouping.Name)
		case grouping.Unusable != "":
			return nil, fmt.Errorf("%s does not divide the arms into groups: %s", name, grouping.Unusable)
		default:
			return grouping, nil
		}
	}
	if names == nil {
		return nil, fmt.Errorf("the arms have no features, and so no groups by %q; "+
			"a table of arms gives them in a column named group", name)
	}
	return nil, errors.New(fault.Unknown("feature or category", name, names))
}

// These say why a record lacks what a measure needs, and how to get it.
var (
	ErrEarlierRelease = errors.New("the runs come from an earlier release, which kept neither an arm's outcomes " +
		"nor its groups; play them again, with `cobrah run --fresh-all`")
	ErrUnseenOutcomes = errors.New("the environment does not tell the outcomes that policies do not see; " +
		"give it the method OutcomeTotals, or outcome_totals in Python")
)

// IsOfEarlierRelease reports whether a policy's record comes from a release that kept neither outcomes nor groups.
func IsOfEarlierRelease(r *Record) bool { return len(r.OutcomeTotals) == 0 && !r.UnseenOutcomes }

// OutcomeTotals returns the sum of each arm's outcomes in a policy's run, whether the policy saw them or not.
func OutcomeTotals(r *Record) ([]float64, error) {
	switch {
	case IsOfEarlierRelease(r):
		return nil, ErrEarlierRelease
	case r.UnseenOutcomes:
		return nil, ErrUnseenOutcomes
	}
	return r.OutcomeTotals, nil
}

// GroupingOf returns the groups of a policy's run by a feature or a category.
func GroupingOf(r *Record, name string) (*Grouping, error) {
	if IsOfEarlierRelease(r) {
		return nil, ErrEarlierRelease
	}
	return FindGrouping(r.Groupings, name)
}

// fitsArms reports whether what a record says of each arm is of the given number of arms.
func fitsArms(r *Record, arms int) bool {
	for _, grouping := range r.Groupings {
		if grouping.Unusable != "" {
			continue
		}
		groups := len(grouping.Labels) + len(grouping.Values)
		if len(grouping.GroupOf) != arms || int(slices.Max(grouping.GroupOf)) >= groups {
			return false
		}
	}
	return len(r.OutcomeTotals) == 0 || len(r.OutcomeTotals) == arms
}
