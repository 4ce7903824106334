package merge

// An experiment that runs against a pack takes from it every series that the pack holds, and gains the pack's other
// policies. A binary's hash identifies nothing here, since a pack serves every build and platform. So problems are
// matched as in a merge: by their traits, and by the first replication of their reference runs, which is played anew.

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/loader"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/wording"
)

// Against is an experiment that is to run against a pack.
type Against struct {
	Plan  *plan.Plan
	Pack  string
	Added int // how many of the experiment's last entries come from the command line
	// Play computes the first run of a series.
	Play func(results.Series) (*results.Record, error)
	// IsFresh reports whether a series is to be run whatever the pack holds.
	IsFresh func(results.Series) bool
}

// Take changes the plan's manifest, or names all that keeps the pack from serving it. It returns what to tell the user.
func (a Against) Take(ctx context.Context) (*Plan, error) {
	published, err := openPack(a.Pack, labelsOf([]string{a.Pack})[0])
	if err != nil {
		return nil, err
	}
	m := a.Plan.Manifest
	own := &source{Folder: &results.Folder{Dir: "this experiment", Manifest: m}, label: "this experiment"}
	own.play = func(s results.Series) (*results.Record, error) {
		record, err := a.Play(s)
		own.makers = results.Makers{{Maker: results.MakerOf(record)}}
		return record, err
	}
	for _, planned := range m.Problems() {
		planned.Bound = nil // it is slow to compute, and the pack's serves for all rows
		own.problems = append(own.problems, planned)
	}
	t := &taker{Against: a, published: published, own: own, namesakes: map[string]string{}}
	t.joiner = joiner{ctx: ctx, sources: []*source{published, own}, manifest: results.Manifest{Replications: 1}}

	if err := t.checkReplications(); err != nil {
		return nil, err
	}
	if err := t.findProblems(); err != nil {
		return nil, err
	}
	if err := t.findEditedPolicies(); err != nil {
		return nil, err
	}
	if err := t.findPolicies(); err != nil {
		return nil, err
	}
	if err := t.take(); err != nil {
		return nil, err
	}
	var used processors
	used.add(published.Dir, published.makers)
	used.add(own.Dir, own.makers)
	t.plan.Warnings = append(t.plan.Warnings, used.warnings()...)
	return &t.plan, nil
}

// taker joins a pack to an experiment.
type taker struct {
	Against
	joiner
	published, own *source
	shared         map[string]*problem // by the name of the experiment's environment
	namesakes      map[string]string   // the pack's name for each policy that it gives, by the experiment's name
	gained         []string            // the names of the policies that only the pack has
	edited         map[string]bool     // whether a bundled policy's run has changed, by its plugin's own name
}

func (t *taker) refusal(obstacles []string, advice string) error {
	return refuse("run against "+t.Pack, obstacles, advice)
}

// checkReplications refuses an experiment whose replications are not the first few of the pack's.
func (t *taker) checkReplications() error {
	ours, theirs := t.own.Manifest, t.published.Manifest
	if ours.Seed != theirs.Seed {
		obstacle := fmt.Sprintf("the seed is %d in %s and %d in this experiment", theirs.Seed, t.Pack, ours.Seed)
		return t.refusal([]string{obstacle}, "Their policies would meet other arms and other luck. Use the pack's seed.")
	}
	if ours.Replications > theirs.Replications {
		obstacle := fmt.Sprintf("it has %s, and this experiment has %d",
			wording.Count(theirs.Replications, "replication"), ours.Replications)
		return t.refusal([]string{obstacle}, "Ask for no more than the pack has, or leave out --against.")
	}
	return nil
}

// findProblems matches the environments. It refuses two that differ under one name, and a pack that shares none.
func (t *taker) findProblems() error {
	if _, err := t.addSource(t.published); err != nil {
		return err
	}
	obstacles, err := t.addSource(t.own)
	if err == nil && obstacles == nil {
		obstacles, err = t.unmatchedSources()
	}
	if err != nil {
		return err
	}
	if obstacles != nil {
		return t.refusal(obstacles, "Use the pack's problems, or leave out --against. "+
			"To run another problem beside them, give it a name that the pack does not have.")
	}

	t.shared = map[string]*problem{}
	for _, p := range t.problems {
		if p.has(t.published) && p.has(t.own) {
			e := p.memberFrom(t.own).environment
			t.shared[e.Name] = p
			e.Warnings = appendNew(e.Warnings, p.caveats...)
			for _, caveat := range p.caveats {
				t.plan.Warnings = appendNew(t.plan.Warnings, launch.Printable(caveat))
			}
		}
	}
	return nil
}

// theirs returns the pack's problem that is the same as one of the experiment's, if it has one.
func (t *taker) theirs(e *results.Environment, budget int) (found results.Problem, has bool) {
	if p := t.shared[e.Name]; p != nil {
		found, has = p.memberFrom(t.published).atBudget[budget]
	}
	return found, has
}

// findEditedPolicies plays one run of each bundled policy whose build is not the pack's: the first that the pack would
// give. Builds differ for many reasons, so only the run can show that the policy itself has changed.
func (t *taker) findEditedPolicies() error {
	t.edited = map[string]bool{}
	for _, ours := range t.own.Manifest.AllSeries() {
		if ours.Policy == nil || ours.Policy.Name == witness || t.IsFresh(ours) {
			continue
		}
		if _, isKnown := t.edited[ours.Policy.Plugin]; isKnown || len(ours.Policy.Command) > 0 {
			continue
		}
		problem, _ := t.theirs(ours.Environment, ours.Budget)
		theirs := seriesNamed(problem, ours.Policy.Name)
		if theirs == nil || theirs.Packed.Failures[1] != nil || !t.isSamePolicy(ours.Policy, theirs.Policy, false) {
			continue
		}
		if hasSameCode := t.isSamePolicy(ours.Policy, theirs.Policy, true); hasSameCode {
			t.edited[ours.Policy.Plugin] = false
			continue
		}

		now, _, err := t.own.Load(ours, 1)
		if err != nil {
			return err
		}
		then, _, _ := t.published.Load(*theirs, 1)
		differs := !isSameRun(ours, *theirs, now, then)
		roundsAlike := results.MakerOf(now).Processor == results.MakerOf(then).Processor
		t.edited[ours.Policy.Plugin] = differs && roundsAlike
		if differs && !roundsAlike {
			t.note("%s chooses otherwise here than in the pack, which may be this processor's rounding; "+
				"if you have edited it, add --fresh %[1]s", ours.Policy.EntryName())
		}
	}
	return nil
}

// seriesNamed returns the runs of a problem's policy, or nil if it has no policy of that name.
func seriesNamed(problem results.Problem, name string) *results.Series {
	i := slices.IndexFunc(problem.Policies, func(s results.Series) bool { return s.Policy.Name == name })
	if i < 0 {
		return nil
	}
	return &problem.Policies[i]
}

// findPolicies pairs each of the pack's entries with the same entry of the experiment, or else adds it to those.
func (t *taker) findPolicies() error {
	m := t.own.Manifest
	ours := familiesOf(m.Policies)
	taken := map[string]bool{}
	for _, f := range ours {
		maps.Copy(taken, f.names())
	}

	var gained []results.Plugin
	for _, theirs := range familiesOf(slices.Clone(t.published.Manifest.Policies)) {
		var names []string
		for _, p := range theirs {
			names = append(names, p.Name)
		}
		i := slices.IndexFunc(ours, func(f family) bool { return f[0].Name == theirs[0].Name })
		isUnderTest := i >= len(ours)-t.Added
		isSame := func(a, b *results.Plugin) bool { return t.isSamePolicy(a, b, isUnderTest || t.edited[a.Plugin]) }
		if i >= 0 && slices.EqualFunc(ours[i], theirs, isSame) {
			for _, name := range names {
				t.namesakes[name] = name
			}
			continue
		}
		if !t.ranOnSharedProblem(names) {
			continue
		}
		if m.Replications < 2 && len(theirs[0].Tuned) > 0 {
			obstacle := fmt.Sprintf("it tunes %s, and this experiment has only one replication", theirs[0].EntryName())
			return t.refusal([]string{obstacle}, "A tune picks on other replications than it scores. Run at least two.")
		}

		t.adopt(theirs, taken)
		for i, p := range theirs {
			t.namesakes[p.Name] = names[i]
			t.gained = append(t.gained, p.Name)
			gained = append(gained, *p)
		}
	}
	m.Policies = append(m.Policies, gained...)
	return nil
}

// familiesOf groups a manifest's plugins by their entries.
func familiesOf(plugins []results.Plugin) (families []family) {
	for i := range plugins {
		if i == 0 || plugins[i].EntryName() != plugins[i-1].EntryName() {
			families = append(families, nil)
		}
		end := len(families) - 1
		families[end] = append(families[end], &plugins[i])
	}
	return families
}

func (t *taker) ranOnSharedProblem(names []string) bool {
	return slices.ContainsFunc(t.own.problems, func(planned results.Problem) bool {
		theirs, _ := t.theirs(planned.Environment, planned.Budget)
		return slices.ContainsFunc(theirs.Policies, func(s results.Series) bool {
			return slices.Contains(names, s.Policy.Name)
		})
	})
}

// adopt gives an entry of the pack an origin, keys of its own, and a name that is not taken.
func (t *taker) adopt(theirs family, taken map[string]bool) {
	for _, p := range theirs {
		p.Origin = t.published.original(*p).Origin
	}
	entry := theirs[0].EntryName()
	isTaken := func() bool {
		names := slices.Collect(maps.Keys(theirs.names()))
		return slices.ContainsFunc(names, func(name string) bool { return taken[name] })
	}
	if isTaken() {
		theirs.rename(fmt.Sprintf("%s [%s]", entry, t.published.label))
		for number := 2; isTaken(); number++ {
			theirs.rename(fmt.Sprintf("%s [%s %d]", entry, t.published.label, number))
		}
		t.note("%s has other code or options here than in the pack, so it is run, and the pack's is called %s",
			entry, theirs[0].EntryName())
	}
	maps.Copy(taken, theirs.names())
	for _, p := range theirs {
		p.Key = mergedKey(*p)
	}
}

// isSamePolicy reports whether a policy of the experiment is one of the pack's. A bundled policy is known by its name
// and options, whatever its build, unless it needs the same code. Any other must also have the same code, though its
// interpreter may differ.
func (t *taker) isSamePolicy(ours, theirs *results.Plugin, needsSameCode bool) bool {
	if results.Key(entryOf(*ours)) != results.Key(entryOf(*theirs)) {
		return false
	}
	plugin := t.Plan.Policies[ours.Key]
	if plugin.Entry.Attach != "" || !maps.Equal(optionTraits(plugin, ours), optionTraits(plugin, theirs)) {
		return false
	}
	if len(ours.Command) == 0 && len(theirs.Command) == 0 && !needsSameCode && plugin.Ours() {
		return true
	}
	return slices.Equal(codeOf(plugin, ours), codeOf(plugin, theirs)) && t.readsTheSame(plugin, theirs.Name)
}

// entryOf returns all that a manifest says of a policy but its code and its options, such as its action.
func entryOf(p results.Plugin) results.Plugin {
	p.Version, p.Key = "", ""
	p.Command, p.Files, p.Options, p.Origin = nil, nil, nil, nil
	return p
}

// optionTraits returns the options of a policy, with the content of a file in place of its name. An option that the
// policy's release did not have yet gets the default that the plugin has now.
func optionTraits(plugin *loader.Plugin, p *results.Plugin) map[string]string {
	options := map[string]string{}
	for _, option := range plugin.Description.GetAbout().GetOptions() {
		options[option.Name] = jsonTrait(spec.PlainValue(option.DefaultValue)).value
	}
	for name, value := range p.Options {
		options[name] = jsonTrait(value).value
		if files := filesNamed(p.Files, value); files != nil {
			options[name] = contentTrait(files).value
		}
	}
	return options
}

// codeOf returns the hashes of a policy's files and the other words of its command, but for an interpreter.
func codeOf(plugin *loader.Plugin, p *results.Plugin) []string {
	files, words := p.Files, p.Command
	if plugin.Interpreter != "" && len(words) > 1 && len(files) > 1 && !isScript(files[0].Name) {
		files = files[1:]
	}
	code := []string{contentTrait(files).value}
	for i, word := range words {
		namesFile := slices.ContainsFunc(files, func(f results.File) bool { return filepath.Base(word) == f.Name })
		if i > 0 && !namesFile {
			code = append(code, word)
		}
	}
	return code
}

func isScript(name string) bool {
	return isCode(name) && filepath.Ext(name) != "" && filepath.Ext(name) != ".exe"
}

// readsTheSame reports whether the files that a packed policy read as it ran are the same here.
func (t *taker) readsTheSame(plugin *loader.Plugin, name string) bool {
	for _, planned := range t.published.problems {
		for _, s := range planned.Policies {
			if s.Policy.Name != name {
				continue
			}
			for _, input := range s.Packed.Inputs {
				if !input.OfPolicy {
					continue
				}
				if !filepath.IsLocal(input.Path) {
					return false
				}
				if _, hash := plugin.HashInput(input.Path); hash != input.Sha256 {
					return false
				}
			}
		}
	}
	return true
}

// counterpart returns the pack's series that stands for one of the experiment's, or nil if there is none.
func (t *taker) counterpart(s results.Series) *results.Series {
	theirs, has := t.theirs(s.Environment, s.Budget)
	if !has {
		return nil
	}
	switch s.Kind {
	case results.OracleRuns:
		return &theirs.Oracle
	case results.Bounds:
		return theirs.Bound
	case results.RestRuns:
		return theirs.Rest
	}
	return seriesNamed(theirs, t.namesakes[s.Policy.Name])
}

// take makes each series that the pack holds packed in the experiment's manifest.
func (t *taker) take() error {
	m := t.own.Manifest
	t.leaveOutGained()
	var packed []*results.Packed
	runs := 0
	for _, s := range m.AllSeries() {
		theirs := t.counterpart(s)
		isGained := s.Policy != nil && slices.Contains(t.gained, s.Policy.Name)
		if theirs == nil || !isGained && t.IsFresh(s) {
			continue
		}
		if s.Policy != nil && s.Policy.Name == witness && !isGained {
			if err := t.checkWitness(s, *theirs); err != nil {
				return err
			}
		}
		packed = append(packed, theirs.Packed.First(m.Replications, s))
		if s.Policy != nil {
			runs += m.Replications
		}
	}
	m.UsePacked(packed)

	t.note("%s come from %s, with coarse curves, and with no histograms, groups or decision times",
		wording.Count(runs, "run"), t.Pack)
	var unshared []string
	for _, planned := range t.own.problems {
		if _, has := t.theirs(planned.Environment, planned.Budget); !has {
			unshared = append(unshared, fmt.Sprintf("%s at budget %d", planned.Environment.Name, planned.Budget))
		}
	}
	if unshared != nil {
		t.note("the pack does not have %s, where the experiment's own policies are run", wording.List(unshared))
	}
	return nil
}

// witness is a policy whose first run is played again, if the experiment takes it from the pack. It is quick, its
// choices depend on no rounding, and it does what an oracle never would.
const witness = "random"

func (t *taker) checkWitness(ours, theirs results.Series) error {
	same := true
	err := t.eachPair(runs{t.own, ours}, runs{t.published, theirs}, func(_ int, a, b *results.Record) bool {
		same = b == nil || isSameRun(ours, theirs, a, b)
		return same
	})
	if err != nil || same {
		return err
	}
	obstacle := fmt.Sprintf("%v, replication 1, is not the pack's run", ours)
	return t.refusal([]string{obstacle}, "So the environment or that policy has changed. "+
		"Leave out --against or, if it is only the policy, add --fresh "+witness+".")
}

// leaveOutGained says where the policies that only the pack has cannot take part, and why.
func (t *taker) leaveOutGained() {
	m := t.own.Manifest
	for i := range m.Environments {
		e := &m.Environments[i]
		var unsuited []string
		if p := t.shared[e.Name]; p != nil {
			unsuited = p.memberFrom(t.published).environment.Unsuited
		}
		for _, name := range t.gained {
			if slices.Contains(unsuited, t.namesakes[name]) {
				e.Unsuited = append(e.Unsuited, name)
				continue
			}
			for _, budget := range e.Budgets {
				s := results.Series{Kind: results.PolicyRuns, Environment: e, Budget: budget}
				s.Policy = &results.Plugin{Name: name}
				if t.counterpart(s) != nil {
					continue
				}
				if e.Absent == nil {
					e.Absent = map[int][]string{}
				}
				e.Absent[budget] = append(e.Absent[budget], name)
			}
		}
	}
}
