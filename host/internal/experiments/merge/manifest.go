package merge

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/wording"
)

// completeManifest lists the policies and environments that the matching left, under names and keys of their own.
func (j *joiner) completeManifest() {
	m := &j.manifest
	var families []family
	for _, e := range j.entries {
		var f family
		for _, variant := range e.variants {
			f = append(f, &variant.Plugin)
		}
		families = append(families, f)
	}
	if renamed := separate(families); renamed != nil {
		j.note("policies that share a name, but not their code, options or runs, are kept apart: %s",
			strings.Join(renamed, ", "))
	}
	for _, p := range j.policies() {
		p.Key = mergedKey(p.Plugin)
		m.Policies = append(m.Policies, p.Plugin)
	}

	for _, p := range j.problems {
		m.Environments = append(m.Environments, p.environment())
	}
	if renamed := separate(j.environmentFamilies()); renamed != nil {
		j.note("environments that share a name are kept apart: %s", strings.Join(renamed, ", "))
	}
	for i, p := range j.problems {
		e := &m.Environments[i]
		e.Key = mergedKey(e.Plugin)
		j.listMissingPolicies(p, e)
	}
	j.noteProblems()
}

// mergedKey returns a plugin's key in the merge. Any two plugins of a list get different keys, as their names differ,
// though their original keys may be equal.
func mergedKey(p results.Plugin) string { return results.Key("merged", p.Name, p.Origin.Key) }

func (j *joiner) policies() (policies []*policy) {
	for _, e := range j.entries {
		policies = append(policies, e.variants...)
	}
	return policies
}

// environment describes the problem as the member of highest precedence does, under the first member's name.
func (p *problem) environment() results.Environment {
	first := p.members[0].original
	e := *slices.MaxFunc(p.members, byPrecedence).environment
	e.Name = first.Name
	e.Variant = first.Variant
	e.Origin = first.Origin
	e.Budgets = p.budgets()
	hasRestRuns := true
	for _, budget := range e.Budgets {
		reference := p.referenceAt(budget).environment
		e.Bound = e.Bound && reference.Bound
		e.OracleIgnoresSeed = e.OracleIgnoresSeed && reference.OracleIgnoresSeed
		e.BoundIgnoresSeed = e.BoundIgnoresSeed && reference.BoundIgnoresSeed
		hasRestRuns = hasRestRuns && reference.HasRestRuns()
	}
	e.RestWithoutBound = hasRestRuns && !e.Bound
	e.Warnings = nil
	for _, m := range p.members {
		e.Warnings = appendNew(e.Warnings, m.environment.Warnings...)
	}
	e.Warnings = appendNew(e.Warnings, p.caveats...)
	return e
}

// environmentFamilies groups the manifest's environments by the entries that they have their names from.
func (j *joiner) environmentFamilies() (families []family) {
	var last *member
	for i, p := range j.problems {
		m := p.members[0]
		if last == nil || m.source != last.source || m.environment.EntryName() != last.environment.EntryName() {
			families = append(families, nil)
		}
		end := len(families) - 1
		families[end] = append(families[end], &j.manifest.Environments[i].Plugin)
		last = m
	}
	return families
}

// listMissingPolicies says of each policy that has no runs on a problem why that is.
func (j *joiner) listMissingPolicies(p *problem, e *results.Environment) {
	e.Unsuited = nil
	e.Absent = map[int][]string{}
	for _, policy := range j.policies() {
		missing := slices.DeleteFunc(slices.Clone(e.Budgets), func(budget int) bool {
			_, ran := policy.runs[slot{p, budget}]
			return ran
		})
		if policy.unsuited[p] && len(missing) == len(e.Budgets) {
			e.Unsuited = append(e.Unsuited, policy.Name)
			continue
		}
		for _, budget := range missing {
			e.Absent[budget] = append(e.Absent[budget], policy.Name)
		}
	}
}

// noteProblems says which problems are shared and under what names, and with which caveats.
func (j *joiner) noteProblems() {
	var shared, partial, aliases, unbounded, caveats []string
	affected := map[string][]string{} // by caveat
	for i, p := range j.problems {
		e := &j.manifest.Environments[i]
		for _, budget := range e.Budgets {
			title := fmt.Sprintf("%s at budget %d", e.Name, budget)
			if len(p.membersAt(budget)) == len(j.sources) {
				shared = append(shared, title)
			} else {
				partial = append(partial, title)
			}
		}
		for _, m := range p.members {
			if m.original.Name != p.members[0].original.Name {
				aliases = append(aliases, fmt.Sprintf("%s of %s is %s", m.environment.Name, m.source.Dir, e.Name))
			}
			if m.environment.Bound && !e.Bound {
				unbounded = appendNew(unbounded, e.Name)
			}
		}
		caveats = appendNew(caveats, p.caveats...)
		for _, caveat := range p.caveats {
			affected[caveat] = append(affected[caveat], e.Name)
		}
	}

	if shared != nil {
		j.note("all folders met the same problems: %s", wording.List(shared))
	}
	if aliases != nil {
		j.note("one problem has one name here: %s", wording.List(aliases))
	}
	if partial != nil {
		j.note("only some folders have %s; there, only their policies are ranked", wording.List(partial))
	}
	if unbounded != nil {
		j.warn("The bound of %s is left out, as the folders do not have it at every budget.", wording.List(unbounded))
	}
	for _, caveat := range caveats { // which the report has with each environment's tables
		j.plan.Warnings = append(j.plan.Warnings, launch.Printable(wording.List(affected[caveat])+": "+caveat))
	}
}

// labelsOf gives each folder a short name: its own, or else that of the nearest folder above it which sets it apart.
// So ann/results/quick and bob/results/quick are ann and bob.
func labelsOf(dirs []string) (labels []string) {
	var paths [][]string // each from its last element to its first
	for _, dir := range dirs {
		absolute, _ := filepath.Abs(dir)
		elements := strings.Split(cmp.Or(absolute, dir), string(filepath.Separator))
		slices.Reverse(elements)
		paths = append(paths, elements)
	}
	for _, path := range paths {
		depth := 0
		for _, other := range paths {
			if !slices.Equal(path, other) {
				depth = max(depth, commonLength(path, other))
			}
		}
		words := strings.Fields(launch.Printable(path[min(depth, len(path)-1)]))
		labels = append(labels, cmp.Or(strings.Join(words, " "), "root"))
	}
	return labels
}

func commonLength(a, b []string) int {
	n := 0
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return n
}

// rename gives a plugin's entry another name.
func rename(p *results.Plugin, entry string) {
	if p.Entry != "" {
		p.Entry = entry
	}
	p.Name = slices.Concat(p.Swept, p.Tuned).After(entry)
}

// family is the variants of one entry, which are renamed together.
type family []*results.Plugin

// names returns every name by which a report knows the family's variants.
func (f family) names() map[string]bool {
	names := map[string]bool{}
	for _, p := range f {
		names[p.EntryName()] = true
		names[p.Row()] = true
		names[p.Name] = true
	}
	return names
}

func (f family) rename(entry string) {
	for _, p := range f {
		rename(p, entry)
	}
}

// separate puts its folder's label behind the name of each family that shares a name with another, as in "mine [ann]".
// It returns the new names.
func separate(families []family) (renamed []string) {
	users := map[string]int{} // by name
	for _, f := range families {
		for name := range f.names() {
			users[name]++
		}
	}
	hasMoreUsers := func(f family, than int) bool {
		for name := range f.names() {
			if users[name] > than {
				return true
			}
		}
		return false
	}

	for _, f := range families {
		if !hasMoreUsers(f, 1) {
			continue
		}
		origin := f[0].Origin
		f.rename(fmt.Sprintf("%s [%s]", origin.Entry, origin.Folder))
		for number := 2; hasMoreUsers(f, 0); number++ { // two folders may have one label
			f.rename(fmt.Sprintf("%s [%s %d]", origin.Entry, origin.Folder, number))
		}
		for name := range f.names() {
			users[name]++
		}
		renamed = append(renamed, f[0].EntryName())
	}
	return renamed
}
