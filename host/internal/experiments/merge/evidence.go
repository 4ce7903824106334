package merge

import (
	"fmt"
	"path"
	"slices"

	"cobrah/host/internal/experiments/results"
)

// evidence is what the runs that no policy takes part in show of two environments with the same traits.
type evidence struct {
	obstacles []string // why they are not the same problem
	caveats   []string // in what they differ even so
}

// examine compares a newcomer's oracle, bound and playing nothing with a problem's, at each budget that both have.
func (j *joiner) examine(p *problem, newcomer *member) (e evidence, err error) {
	shared := false
	for _, budget := range newcomer.budgets {
		holder := p.holder(budget)
		if holder == nil {
			continue
		}
		shared = true
		c := comparison{joiner: j, evidence: &e, a: holder, b: newcomer, budget: budget}
		if err := c.run(); err != nil || e.obstacles != nil {
			return e, err
		}
	}
	if !shared {
		first := p.members[0]
		e.obstacles = append(e.obstacles, fmt.Sprintf("the budgets are %v in %s and %v in %s",
			first.budgets, first.source.Dir, newcomer.budgets, newcomer.source.Dir))
	}
	return e, nil
}

// comparison adds to the evidence what two members show at one budget.
type comparison struct {
	*joiner
	*evidence
	a, b   *member
	budget int
}

func (c comparison) object(format string, args ...any) {
	c.obstacles = append(c.obstacles, fmt.Sprintf(format, args...))
}

func (c comparison) caution(format string, args ...any) {
	both := fmt.Sprintf("In %s and %s, ", c.a.source.label, c.b.source.label) // a report should hold no one's paths
	c.caveats = appendNew(c.caveats, both+fmt.Sprintf(format, args...))
}

func (c comparison) run() error {
	a, b := c.a.contests[c.budget], c.b.contests[c.budget]
	err := c.compareSeries("the oracle's runs", a.Oracle, b.Oracle)
	if err == nil && c.obstacles == nil && a.Rest != nil && b.Rest != nil {
		err = c.compareSeries("the runs that play nothing", *a.Rest, *b.Rest)
	}
	if err == nil && c.obstacles == nil && a.Bound != nil && b.Bound != nil {
		err = c.compareBounds(*a.Bound, *b.Bound)
	}

	changed := c.a.changedCode(c.b.traits)
	switch {
	case changed != nil && c.obstacles != nil:
		c.object("the environment's code differs, in %s", results.SomeOf(changed))
	case changed != nil:
		c.cautionOfCode(changed...)
	}
	return err
}

func (c comparison) cautionOfCode(files ...string) {
	c.caution("the environment's code differs, in %s. The oracle's runs agree, "+
		"but cannot show a change in what the oracle never does or in what policies are told.", results.SomeOf(files))
}

func (c comparison) compareSeries(what string, a, b results.Series) error {
	visit := func(replication int, recordA, recordB *results.Record) bool {
		where := fmt.Sprintf("replication %d at budget %d", replication, c.budget)
		switch {
		case recordA == nil && recordB == nil: // which counts for no policy
		case recordA == nil:
			c.object("%s cannot be compared: %s failed in %s", what, where, c.a.source.Dir)
		case recordB == nil:
			c.object("%s cannot be compared: %s failed in %s", what, where, c.b.source.Dir)
		default:
			c.compareInputs(recordA, recordB)
			c.compareRecords(what, where, a, recordA, recordB)
		}
		return c.obstacles == nil
	}
	both := []runs{{c.a.source, a}, {c.b.source, b}}
	err := c.eachPair(both[0], both[1], visit)
	for _, r := range both {
		repeat, _ := r.source.Repeat(r.series)
		if repeat.Round > 0 && c.obstacles != nil {
			c.object("%s found that the environment is not repeatable from its seed", r.source.Dir)
		}
	}
	return err
}

// compareInputs looks for files that the environments read as they ran, under one name and with other content.
func (c comparison) compareInputs(a, b *results.Record) {
	for _, input := range a.Inputs {
		name := path.Base(input.Path)
		sameName := func(other *results.Input) bool { return path.Base(other.Path) == name }
		sameContent := func(other *results.Input) bool { return other.Sha256 == input.Sha256 }
		switch {
		case !slices.ContainsFunc(b.Inputs, sameName) || slices.ContainsFunc(b.Inputs, sameContent):
		case isCode(name):
			c.cautionOfCode(name)
		default:
			c.object("the content of %s, which the environment read, differs", name)
		}
	}
}

func (c comparison) compareRecords(what, where string, s results.Series, a, b *results.Record) {
	like, round := compareRuns(s, a, b)
	if like == equal {
		return
	}
	processorA, processorB := results.MakerOf(a).Processor, results.MakerOf(b).Processor
	recorded := processorA != "" && processorB != ""
	roundApart := recorded && processorA != processorB
	sameCode := c.a.release() == c.b.release() && c.a.changedCode(c.b.traits) == nil

	switch {
	case like == lastDigits && roundApart:
		c.caution("%s make the same choices, but their rewards differ in the last digits, "+
			"because the processors round differently.", what)
	case like == lastDigits:
		c.caution("%s make the same choices, but their rewards differ in the last digits, "+
			"as when builds or processors round differently.", what)
	case like == otherChoice && roundApart && sameCode:
		c.caution("some of %s agree only up to a choice between near-equal arms, because the processors round "+
			"differently. Regret is measured against one of them; rewards and tests do not depend on which.", what)
	default:
		c.object("%s differ: %s, from round %d", what, where, round)
		if c.a.release() != c.b.release() {
			c.object("the environment's version is %s in %s and %s in %s, and the later may have corrected the "+
				"oracle or the problem", c.a.release(), c.a.source.Dir, c.b.release(), c.b.source.Dir)
		} else if c.a.environment.Version != c.b.environment.Version {
			c.object("they come from different builds of the release %s", c.a.release())
		}
		if like == otherChoice && round > 1 && (roundApart || !recorded) {
			c.object("until then they agree, so the cause may be processors that round differently")
		}
	}
}

// compareBounds lets those of a bundled environment differ, as a release may tighten one and keep the problem.
func (c comparison) compareBounds(a, b results.Series) error {
	visit := func(replication int, recordA, recordB *results.Record) bool {
		if recordA == nil || recordB == nil || near(recordA.Bound, recordB.Bound, recordA.Bound) {
			return true
		}
		if c.a.bundled && c.b.bundled {
			c.caution("the bounds differ. The merge has the later release's, or else the first folder's.")
		} else {
			c.object("the bound of replication %d at budget %d is %v in %s and %v in %s",
				replication, c.budget, recordA.Bound, c.a.source.Dir, recordB.Bound, c.b.source.Dir)
		}
		return false
	}
	return c.eachPair(runs{c.a.source, a}, runs{c.b.source, b}, visit)
}
