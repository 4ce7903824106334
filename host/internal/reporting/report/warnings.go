package report

import (
	"fmt"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
)

// unrepeatable returns, by a plugin's key, the complaint that its runs do not follow from their seeds.
func unrepeatable(folder *results.Folder, contests []*analysis.Contest) map[string]string {
	complaints := map[string]string{}
	check := func(s results.Series, pluginKey string) {
		repeat, _ := folder.Repeat(s)
		if repeat.Round > 0 {
			complaints[pluginKey] = repeat.Complaint(s)
		}
	}
	for _, c := range contests {
		for _, s := range c.Policies {
			check(s, s.Policy.Key)
		}
		check(c.Oracle, c.Environment.Key)
	}
	return complaints
}

// warnings returns the environment's own, then the complaints about a contest's plugins, at most one for a row,
// and then those of its runs.
func warnings(c *analysis.Contest, complaints map[string]string) []string {
	warnings := slices.Clone(c.Environment.Warnings)
	if complaint := complaints[c.Environment.Key]; complaint != "" {
		warnings = append(warnings, complaint)
	}
	for _, row := range groupBy(c.Policies, func(s results.Series) string { return s.Policy.Row() }) {
		for _, s := range row {
			if complaint := complaints[s.Policy.Key]; complaint != "" {
				warnings = append(warnings, complaint)
				break
			}
		}
	}
	return firstSentences(append(warnings, runWarnings(c)...), "There are %d more warnings, in the files under runs/.")
}

// runWarnings gives each warning of the policies' runs once, behind the names of all that gave it.
func runWarnings(c *analysis.Contest) []string {
	var messages []string
	givenBy := map[string][]string{}
	for _, s := range c.Standings {
		for _, message := range s.Warnings {
			if givenBy[message] == nil {
				messages = append(messages, message)
			}
			givenBy[message] = append(givenBy[message], withAction(s.Policy.EntryName(), s.Policy))
		}
	}
	for i, message := range messages {
		names := slices.Compact(givenBy[message]) // a sweep is named once
		messages[i] = strings.Join(names, ", ") + ": " + strings.TrimSuffix(message, ".") + "."
	}
	return messages
}

// folderWarnings concern no one problem.
func (r *report) folderWarnings() (warnings []string) {
	if r.manifest.Merged != nil {
		warnings = append(warnings, r.manifest.Merged.Warnings...)
	}
	kinds := r.makers.Processors()
	if len(kinds) > 1 {
		warnings = append(warnings, fmt.Sprintf("The runs came from processors that round differently: %s. "+
			"One machine would give other last digits, and now and then another choice.", listing(kinds)))
	}
	return warnings
}
