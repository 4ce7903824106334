package merge

import (
	"fmt"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/pluginlog"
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
	j.tellOfProblems()
}

// mergedKey differs for any two plugins of a list, as their names do, though their own keys may not.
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
		holder := p.holder(budget).environment
		e.Bound = e.Bound && holder.Bound
		e.OracleIgnoresSeed = e.OracleIgnoresSeed && holder.OracleIgnoresSeed
		e.BoundIgnoresSeed = e.BoundIgnoresSeed && holder.BoundIgnoresSeed
		hasRestRuns = hasRestRuns && holder.HasRestRuns()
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

// tellOfProblems says which problems are shared and under what names, and with which caveats.
func (j *joiner) tellOfProblems() {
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
		j.note("all folders met the same problems: %s", results.SomeOf(shared))
	}
	if aliases != nil {
		j.note("one problem has one name here: %s", results.SomeOf(aliases))
	}
	if partial != nil {
		j.note("only some folders have %s; there, only their policies are ranked", results.SomeOf(partial))
	}
	if unbounded != nil {
		j.warn("The bound of %s is left out, as the folders do not have it at every budget.", results.SomeOf(unbounded))
	}
	for _, caveat := range caveats { // which the report has with each environment's tables
		j.plan.Warnings = append(j.plan.Warnings, pluginlog.Printable(results.SomeOf(affected[caveat])+": "+caveat))
	}
}
