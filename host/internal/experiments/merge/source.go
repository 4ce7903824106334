package merge

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/pack"
	"cobrah/host/internal/experiments/results"
)

// source is a folder with a whole experiment or with an earlier merge of some, or a pack of such a folder.
type source struct {
	*results.Folder
	label    string // a short name, which sets its plugins apart from their namesakes
	makers   results.Makers
	problems []results.Problem // those that have runs
	isPack   bool
	// play is set for an experiment that has no folder yet. It computes the first run of a series.
	play func(results.Series) (*results.Record, error)
}

// Load returns a run's record, or else its failure, or else an error.
func (s *source) Load(series results.Series, replication int) (*results.Record, *results.Failure, error) {
	if s.play == nil {
		return s.Folder.Load(series, replication)
	}
	record, err := s.play(series)
	return record, nil, err
}

// openSources reads every run, so that nothing is written for a merge that cannot be finished.
func openSources(dirs []string) ([]*source, error) {
	var sources []*source
	var obstacles []string
	for i, label := range labelsOf(dirs) {
		s, err := openSource(dirs[i], label)
		if err != nil {
			obstacles = append(obstacles, err.Error())
			continue
		}
		sources = append(sources, s)
	}
	if obstacles != nil {
		return nil, refusal(obstacles, "")
	}
	return sources, nil
}

func openSource(dir, label string) (*source, error) {
	if pack.Is(dir) {
		return openPack(dir, label)
	}
	folder, err := results.Open(dir)
	if err != nil {
		return nil, err
	}
	folder.UseMeasuresOfReport() // as its pack would have
	return newSource(folder, label)
}

func openPack(name, label string) (*source, error) {
	if label == filepath.Base(name) { // ann.pack is ann
		label = cmp.Or(strings.TrimSuffix(label, filepath.Ext(label)), label)
	}
	folder, err := pack.Open(name, label)
	if err != nil {
		return nil, err
	}
	s, err := newSource(folder, label)
	if err != nil {
		return nil, err
	}
	s.isPack = true
	return s, nil
}

func newSource(folder *results.Folder, label string) (s *source, err error) {
	s = &source{Folder: folder, label: label}
	s.makers, err = folder.Makers()
	if err != nil {
		return nil, fmt.Errorf("%s is unfinished; give its `%s` command again (%w)",
			folder.Dir, folder.Manifest.Command(), err)
	}
	for _, planned := range folder.Manifest.Problems() {
		if len(planned.Policies) > 0 {
			s.problems = append(s.problems, planned)
		}
	}
	return s, nil
}

// parts returns the experiments that the source's runs come from.
func (s *source) parts() []results.Part {
	m := s.Manifest
	if m.Merged != nil {
		return m.Merged.Parts
	}
	return []results.Part{{Folder: s.label, Name: m.Name, Cobrah: m.Cobrah}}
}

// original returns a copy of one of the source's plugins, with its origin, and as it was before any merge.
func (s *source) original(p results.Plugin) results.Plugin {
	if p.Origin == nil {
		p.Origin = &results.Origin{Folder: s.label, Entry: p.EntryName(), Key: p.Key}
		return p
	}
	rename(&p, p.Origin.Entry)
	p.Key = p.Origin.Key
	return p
}

// beginManifest begins the manifest with what all problems share: the seed, the replications, the burn-in and the
// measures.
func (j *joiner) beginManifest() error {
	first := j.sources[0].Manifest
	m := &j.manifest
	*m = results.Manifest{
		Format:       results.Format,
		Seed:         first.Seed,
		Replications: first.Replications,
		BurnIn:       first.BurnIn,
		Timeout:      first.Timeout,
		Merged:       &results.Merged{},
	}

	var obstacles []string
	for _, s := range j.sources {
		if s.Manifest.Seed != m.Seed {
			obstacles = append(obstacles,
				fmt.Sprintf("the seed is %d in %s and %d in %s", m.Seed, j.sources[0].Dir, s.Manifest.Seed, s.Dir))
		}
		m.Replications = min(m.Replications, s.Manifest.Replications)
		m.BurnIn = min(m.BurnIn, s.Manifest.BurnIn) // which is below every horizon
	}
	if obstacles != nil {
		return refusal(obstacles, "Their policies met other arms and other luck. Run them with one seed.")
	}
	if err := j.checkTunes(); err != nil {
		return err
	}

	var folders []*results.Folder
	for _, s := range j.sources {
		folders = append(folders, s.Folder)
	}
	m.Set, j.plan.Warnings = joinMeasures(folders)
	j.recordParts()
	j.noteSources()
	return nil
}

// checkTunes refuses to cut a tuned policy down to one replication, which would then both pick and score it.
func (j *joiner) checkTunes() error {
	isTuned := func(p results.Plugin) bool { return len(p.Tuned) > 0 }
	for _, s := range j.sources {
		if j.manifest.Replications < 2 && slices.ContainsFunc(s.Manifest.Policies, isTuned) {
			obstacle := s.Dir + " tunes a policy, and another folder has only one replication"
			return refusal([]string{obstacle}, "A tune picks on other replications than it scores. Run at least two.")
		}
	}
	return nil
}

func (j *joiner) recordParts() {
	m := &j.manifest
	for _, s := range j.sources {
		m.Merged.Parts = appendNew(m.Merged.Parts, s.parts()...)
		if earlier := s.Manifest.Merged; earlier != nil {
			m.Merged.Warnings = appendNew(m.Merged.Warnings, earlier.Warnings...)
		}
	}
	var names, releases []string
	for _, part := range m.Merged.Parts {
		names = appendNew(names, part.Name)
		releases = appendNew(releases, part.Cobrah)
	}
	m.Name = strings.Join(names, " + ")
	m.Cobrah = strings.Join(releases, " and ")
}

// noteSources says where the merge is not all that a folder holds, and what is known of the processors.
func (j *joiner) noteSources() {
	m := &j.manifest
	var used processors
	for _, s := range j.sources {
		if s.Unfinished() {
			j.note("these are the last finished results in %s; a later run there has not finished", s.Dir)
		}
		if s.Manifest.Replications > m.Replications {
			j.warn("%s has %d replications. The merge has only the first %d, which all folders share.",
				s.label, s.Manifest.Replications, m.Replications)
		}
		if s.Manifest.BurnIn > m.BurnIn {
			j.warn("%s has a burn_in of %d. The merge has the least of all, %d.",
				s.label, s.Manifest.BurnIn, m.BurnIn)
		}
		if slices.ContainsFunc(s.makers, func(w results.Work) bool { return w.Maker.Processor == "" }) {
			j.note("%s has runs of a release before 0.3.0, which did not record their processor", s.Dir)
		}
		used.add(s.Dir, s.makers)
	}
	j.plan.Warnings = append(j.plan.Warnings, used.warnings()...) // the report tells this from the runs
}
