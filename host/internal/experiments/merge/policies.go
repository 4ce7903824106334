package merge

import (
	"maps"
	"slices"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/wording"
)

// slot is one problem of the merge at one budget.
type slot struct {
	problem *problem
	budget  int
}

// policy is a policy of the merge, and where its runs are.
type policy struct {
	results.Plugin
	runs     map[slot]runs
	unsuited map[*problem]bool
}

// entry is a policy with all the variants of its sweep or tune. Those are joined, or kept apart, together.
type entry struct {
	variants []*policy
	sources  []*source
}

func (e *entry) name() string { return e.variants[0].EntryName() }

// matchPolicies keeps an entry once if several sources have it with the same runs.
func (j *joiner) matchPolicies() error {
	for _, s := range j.sources {
		for _, newcomer := range j.entriesOf(s) {
			if err := j.addEntry(newcomer); err != nil {
				return err
			}
		}
	}
	var shared []string
	for _, e := range j.entries {
		if len(e.sources) > 1 {
			shared = appendNew(shared, e.name())
		}
	}
	if shared != nil {
		j.note("kept once, as several folders have them with the same choices and rewards: %s", wording.List(shared))
	}
	return nil
}

func (j *joiner) entriesOf(s *source) (entries []*entry) {
	byName := map[string]*policy{}
	for i, p := range s.Manifest.Policies {
		if i == 0 || p.EntryName() != s.Manifest.Policies[i-1].EntryName() {
			entries = append(entries, &entry{sources: []*source{s}})
		}
		variant := &policy{Plugin: s.original(p), runs: map[slot]runs{}, unsuited: map[*problem]bool{}}
		last := entries[len(entries)-1]
		last.variants = append(last.variants, variant)
		byName[p.Name] = variant
	}

	for _, p := range j.problems {
		m := p.memberFrom(s)
		if m == nil {
			continue
		}
		for budget, planned := range m.atBudget {
			for _, series := range planned.Policies {
				byName[series.Policy.Name].runs[slot{p, budget}] = runs{s, series}
			}
		}
		for _, name := range m.environment.Unsuited {
			if variant := byName[name]; variant != nil {
				variant.unsuited[p] = true
			}
		}
	}
	return entries
}

func (j *joiner) addEntry(newcomer *entry) error {
	s := newcomer.sources[0]
	for _, e := range j.entries {
		if slices.Contains(e.sources, s) || !slices.EqualFunc(e.variants, newcomer.variants, canShareRow) {
			continue
		}
		same, err := j.haveSameRuns(e, newcomer)
		if err != nil {
			return err
		}
		if same {
			e.absorb(newcomer)
			return nil
		}
	}
	j.entries = append(j.entries, newcomer)
	return nil
}

// canShareRow reports whether two policies are one, provided that their runs agree: they have one name, and one key.
// Two builds of an installed policy, as from two releases, will also do if one of them ran all the other's
// problems, so that no row is made up of both.
func canShareRow(a, b *policy) bool {
	if a.Name != b.Name || a.Row() != b.Row() {
		return false
	}
	if a.Key == b.Key {
		return true
	}
	if len(a.Command) > 0 || len(b.Command) > 0 || a.Plugin.Plugin != b.Plugin.Plugin {
		return false
	}
	if !slices.Equal(a.Limits(), b.Limits()) || a.Train.String() != b.Train.String() {
		return false
	}
	for name, value := range a.Options {
		if other, shared := b.Options[name]; shared && jsonTrait(other) != jsonTrait(value) {
			return false
		}
	}
	return a.covers(b) || b.covers(a)
}

// covers reports whether the policy has runs wherever the other has.
func (p *policy) covers(other *policy) bool {
	for place := range other.runs {
		if _, has := p.runs[place]; !has {
			return false
		}
	}
	return true
}

// haveSameRuns reports whether two entries chose and earned alike, or failed alike, wherever both ran.
func (j *joiner) haveSameRuns(a, b *entry) (bool, error) {
	for i, variant := range a.variants {
		for place, ours := range variant.runs {
			theirs, shared := b.variants[i].runs[place]
			if !shared {
				continue
			}
			same := true
			err := j.eachPair(ours, theirs, func(_ int, a, b *results.Record) bool {
				same = isSameRun(ours.series, theirs.series, a, b)
				return same
			})
			if err != nil || !same {
				return false, err
			}
		}
	}
	return true, nil
}

func isSameRun(seriesA, seriesB results.Series, a, b *results.Record) bool {
	if a == nil || b == nil {
		return a == b
	}
	agreed, _ := compareRuns(seriesA, seriesB, a, b)
	return agreed <= lastDigits
}

// supersedes reports whether the policy is another build than the other, with more problems or else a later version.
func (p *policy) supersedes(other *policy) bool {
	if p.Key == other.Key || !p.covers(other) {
		return false
	}
	return !other.covers(p) || slices.Compare(versionNumbers(p.Version), versionNumbers(other.Version)) > 0
}

// absorb adds the runs that only the other entry has.
func (e *entry) absorb(other *entry) {
	e.sources = append(e.sources, other.sources...)
	for i, kept := range e.variants {
		added := other.variants[i]
		isSuperseded := added.supersedes(kept)
		if isSuperseded {
			kept, added = added, kept
		}
		for place, ours := range kept.runs {
			// Where both have the runs, they are the same, but a pack or an earlier release kept less of them.
			theirs, shared := added.runs[place]
			if shared && ours.series.Packed != nil && theirs.series.Packed != nil {
				if isSuperseded { // the earlier pack keeps the credit, as the later one may only have taken its runs
					ours, theirs = theirs, ours
				}
				ours.series.Packed = ours.series.Packed.WithNumbersOf(theirs.series.Packed)
			}
			if !shared || ours.detail() >= theirs.detail() {
				added.runs[place] = ours
			}
		}
		kept.runs = added.runs
		maps.Copy(kept.unsuited, added.unsuited)
		e.variants[i] = kept
	}
}

// detail ranks how much is kept of a policy's runs. It is 0 if they are packed, 1 if they lack the outcomes and groups
// that measures may need, and else 2.
func (r runs) detail() int {
	if r.series.Packed != nil {
		return 0
	}
	if record, _, _ := r.source.Load(r.series, 1); record != nil && results.IsOfEarlierRelease(record) {
		return 1
	}
	return 2
}
