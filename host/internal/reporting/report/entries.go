package report

import (
	"fmt"
	"maps"
	"slices"

	"cobrah/host/internal/experiments/results"
)

// entry describes a plugin once, however many variants its sweep or tune has.
type entry struct {
	*results.Plugin        // the first variant
	Label           string // for a reader
	Fixed           []string
	Varied          []string // each option with its values
}

// entries returns those of the environments, and then those of the policies.
func entries(m *results.Manifest) []entry {
	var environments, policies []*results.Plugin
	for i := range m.Environments {
		environments = append(environments, &m.Environments[i].Plugin)
	}
	for i := range m.Policies {
		policies = append(policies, &m.Policies[i])
	}

	var all []entry
	key := func(p *results.Plugin) string { return p.EntryName() + "\n" + sweepKey(p) + fmt.Sprint(len(p.Tuned)) }
	for _, variants := range slices.Concat(groupBy(environments, key), groupBy(policies, key)) {
		all = append(all, newEntry(variants))
	}
	return all
}

func newEntry(variants []*results.Plugin) entry {
	first := variants[0]
	e := entry{Plugin: first, Label: withAction(first.EntryName(), first)}
	fixed := maps.Clone(first.Options)
	for axis, value := range variedValues(first) {
		delete(fixed, value.Option)
		var values []string
		for _, alike := range groupBy(variants, func(p *results.Plugin) string { return variedValues(p)[axis].Text }) {
			values = append(values, variedValues(alike[0])[axis].Text)
		}
		verb := "swept"
		if axis >= len(first.Swept) {
			verb = "tuned"
		}
		e.Varied = append(e.Varied, fmt.Sprintf("%s %s over %s", value.Option, verb, listing(values)))
	}
	if slices.ContainsFunc(variants, func(p *results.Plugin) bool { return !slices.Equal(p.Files, first.Files) }) {
		e.Varied = append(e.Varied, "the files are those of the first value, and manifest.json has all")
	}
	for _, option := range slices.Sorted(maps.Keys(fixed)) {
		if value := fmt.Sprint(fixed[option]); value != "" {
			e.Fixed = append(e.Fixed, option+"="+value)
		}
	}
	return e
}

func variedValues(p *results.Plugin) results.Values { return slices.Concat(p.Swept, p.Tuned) }
