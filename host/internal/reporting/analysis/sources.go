package analysis

import (
	"errors"
	"fmt"
	"slices"

	"cobrah/host/internal/experiments/measure"
	"cobrah/host/internal/experiments/results"
	"cobrah/internal/fault"
)

// CheckSources refuses a measure whose reported number, or whose grouping, no run of the folder has: that is a slip in
// its name. What only some runs lack, or what an earlier release did not keep, is left to the report to explain.
func CheckSources(folder *results.Folder, set measure.Set) error {
	for _, d := range set.Measures {
		if d.OfPlace.File == "" { // it is the folder's own, and no slip in the file at hand
			continue
		}
		if isPacked(folder.Manifest, define(d)) {
			continue
		}
		if d.IsReported() {
			if err := checkReported(folder, d.Of); err != nil {
				return d.OfPlace.Errorf("the measure %s: %w", d.Name, err)
			}
		}
		if d.By != "" {
			if err := checkGrouping(folder, d.By); err != nil {
				return d.ByPlace.Errorf("the measure %s: %w", d.Name, err)
			}
		}
	}
	return nil
}

func checkReported(folder *results.Folder, source string) error {
	var names []string
	for record := range folder.PolicyRecords() {
		for _, curve := range record.Curves {
			if curve.Name == source {
				return nil
			}
			if !slices.Contains(names, curve.Name) {
				names = append(names, curve.Name)
			}
		}
	}
	return fmt.Errorf("no run has reported it: %s", fault.Unknown("source", source, names))
}

func checkGrouping(folder *results.Folder, by string) (first error) {
	for record := range folder.PolicyRecords() {
		_, err := results.GroupingOf(record, by)
		if err == nil || errors.Is(err, results.ErrEarlierRelease) {
			return nil
		}
		if first == nil {
			first = err
		}
	}
	return first
}
