package merge

import (
	"fmt"
	"math"
	"path"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/wording"
)

// evidence is what the reference runs show of two environments whose manifests agree. The reference runs are those
// that no policy takes part in: the oracle's, the bounds, and the runs that play nothing.
type evidence struct {
	obstacles []string // why they are not the same problem
	caveats   []string // in what they differ even so
}

// compareReferences compares a new member's reference runs with a problem's, at each budget that both have.
func (j *joiner) compareReferences(p *problem, newcomer *member) (e evidence, err error) {
	shared := false
	for _, budget := range newcomer.budgets {
		reference := p.referenceAt(budget)
		if reference == nil {
			continue
		}
		shared = true
		c := comparison{joiner: j, evidence: &e, a: reference, b: newcomer, budget: budget}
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

func (c comparison) addObstacle(format string, args ...any) {
	c.obstacles = append(c.obstacles, fmt.Sprintf(format, args...))
}

func (c comparison) addCaveat(format string, args ...any) {
	both := fmt.Sprintf("In %s and %s, ", c.a.source.label, c.b.source.label) // a report should hold no one's paths
	c.caveats = appendNew(c.caveats, both+fmt.Sprintf(format, args...))
}

func (c comparison) run() error {
	a, b := c.a.atBudget[c.budget], c.b.atBudget[c.budget]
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
		c.addObstacle("the environment's code differs, in %s", wording.List(changed))
	case changed != nil:
		c.addCodeCaveat(changed...)
	}
	return err
}

func (c comparison) addCodeCaveat(files ...string) {
	c.addCaveat("the environment's code differs, in %s. The oracle's runs agree, "+
		"but cannot show a change in what the oracle never does or in what policies are told.", wording.List(files))
}

func (c comparison) compareSeries(what string, a, b results.Series) error {
	visit := func(replication int, recordA, recordB *results.Record) bool {
		where := fmt.Sprintf("replication %d at budget %d", replication, c.budget)
		switch {
		case recordA == nil && recordB == nil: // which counts for no policy
		case recordA == nil:
			c.addObstacle("%s cannot be compared: %s failed in %s", what, where, c.a.source.Dir)
		case recordB == nil:
			c.addObstacle("%s cannot be compared: %s failed in %s", what, where, c.b.source.Dir)
		default:
			c.compareInputs(recordA, recordB)
			c.compareRecords(what, where, a, b, recordA, recordB)
		}
		return c.obstacles == nil
	}
	both := []runs{{c.a.source, a}, {c.b.source, b}}
	err := c.eachPair(both[0], both[1], visit)
	for _, r := range both {
		repeat, _ := r.source.Repeat(r.series)
		if repeat.Round > 0 && c.obstacles != nil {
			c.addObstacle("%s found that the environment is not repeatable from its seed", r.source.Dir)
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
			c.addCodeCaveat(name)
		default:
			c.addObstacle("the content of %s, which the environment read, differs", name)
		}
	}
}

func (c comparison) compareRecords(what, where string, seriesA, seriesB results.Series, a, b *results.Record) {
	agreed, round := compareRuns(seriesA, seriesB, a, b)
	if agreed == equal {
		return
	}
	processorA, processorB := results.MakerOf(a).Processor, results.MakerOf(b).Processor
	recorded := processorA != "" && processorB != ""
	roundApart := recorded && processorA != processorB
	sameCode := c.a.release() == c.b.release() && c.a.changedCode(c.b.traits) == nil

	switch {
	case agreed == lastDigits && roundApart:
		c.addCaveat("%s make the same choices, but their rewards differ in the last digits, "+
			"because the processors round differently.", what)
	case agreed == lastDigits:
		c.addCaveat("%s make the same choices, but their rewards differ in the last digits, "+
			"as when builds or processors round differently.", what)
	case agreed == otherChoice && roundApart && sameCode:
		c.addCaveat("some of %s agree only up to a choice between near-equal arms, because the processors round "+
			"differently. Regret is measured against one of them; rewards and tests do not depend on which.", what)
	default:
		isExact := seriesA.Packed == nil && seriesB.Packed == nil
		if isExact {
			c.addObstacle("%s differ: %s, from round %d", what, where, round)
		} else {
			c.addObstacle("%s differ: %s, by round %d", what, where, round)
		}
		if c.a.release() != c.b.release() {
			c.addObstacle("the environment's version is %s in %s and %s in %s, and the later may have corrected the "+
				"oracle or the problem", c.a.release(), c.a.source.Dir, c.b.release(), c.b.source.Dir)
		} else if c.a.environment.Version != c.b.environment.Version {
			c.addObstacle("they come from different builds of the release %s", c.a.release())
		}
		if agreed == otherChoice && isExact && round > 1 && (roundApart || !recorded) {
			c.addObstacle("until then they agree, so the cause may be processors that round differently")
		}
	}
}

// compareBounds lets the bounds of a bundled environment differ, as a release may tighten a bound and keep the problem.
func (c comparison) compareBounds(a, b results.Series) error {
	visit := func(replication int, recordA, recordB *results.Record) bool {
		if recordA == nil || recordB == nil || near(recordA.Bound, recordB.Bound, recordA.Bound) {
			return true
		}
		if c.a.bundled && c.b.bundled {
			c.addCaveat("the bounds differ. The merge has the later release's, or else the first folder's.")
		} else {
			c.addObstacle("the bound of replication %d at budget %d is %v in %s and %v in %s",
				replication, c.budget, recordA.Bound, c.a.source.Dir, recordB.Bound, c.b.source.Dir)
		}
		return false
	}
	return c.eachPair(runs{c.a.source, a}, runs{c.b.source, b}, visit)
}

// agreement says how alike two runs are. Its values go from the most alike to the least.
type agreement int

const (
	equal        agreement = iota
	lastDigits             // the same choices, and rewards that differ by no more than rounding
	otherChoice            // alike until a round in which they choose different arms
	otherRewards           // the same choices earn something else
)

// rounding is the most by which two ways of computing a reward differ, as a share of the run's greatest. A sum over
// millions of arms, each off in its 16th digit, stays well below it.
const rounding = 1e-10

func near(a, b, scale float64) bool { return math.Abs(a-b) <= rounding*math.Abs(scale) }

// compareRuns returns how far two runs agree, and the first round in which they differ by more than rounding, or 0.
func compareRuns(seriesA, seriesB results.Series, a, b *results.Record) (agreement, int) {
	if seriesA.Packed != nil || seriesB.Packed != nil {
		return compareOutlines(results.OutlineOf(seriesA, a), results.OutlineOf(seriesB, b), seriesA.Environment.Horizon)
	}
	choiceRound := results.FirstDifference(seriesA, a, b)
	scale := floats.Norm(a.ExpectedRewards, math.Inf(1))
	for i := range a.Rewards {
		round := i + 1
		sameExpected := near(a.ExpectedRewards[i], b.ExpectedRewards[i], scale)
		if round == choiceRound && (round > 1 || sameExpected) { // else they never had anything in common
			return otherChoice, round
		}
		if !sameExpected || !near(a.Rewards[i], b.Rewards[i], max(scale, math.Abs(a.Rewards[i]))) {
			return otherRewards, round
		}
	}
	if slices.Equal(a.ExpectedRewards, b.ExpectedRewards) && slices.Equal(a.Rewards, b.Rewards) {
		return equal, 0
	}
	return lastDigits, 0
}

// compareOutlines is compareRuns for what a pack keeps. The round that it returns is the first one that shows the
// difference, which may have begun before.
func compareOutlines(a, b results.Outline, horizon int) (agreement, int) {
	sameChoices := a.Choices == b.Choices
	rounds := results.CoarseRounds(horizon)
	scale := math.Abs(a.Total) + floats.Norm(a.Progress, math.Inf(1))
	for i := range a.Progress {
		switch {
		case near(a.Progress[i], b.Progress[i], scale):
		case sameChoices || i == 0: // if their first rounds differ, they never had anything in common
			return otherRewards, rounds[i]
		default:
			return otherChoice, rounds[i]
		}
	}
	realisedScale := max(scale/float64(horizon), math.Abs(a.Realised))
	switch {
	case !sameChoices && a.Progress != nil:
		return otherChoice, horizon
	case !sameChoices || !near(a.Total, b.Total, scale) || !near(a.Realised, b.Realised, realisedScale):
		return otherRewards, horizon
	case a.Total == b.Total && a.Realised == b.Realised:
		return equal, 0
	}
	return lastDigits, 0
}

// runs is a series of runs, with the folder that stores it.
type runs struct {
	source *source
	series results.Series
}

// eachPair visits the merge's replications of two series, until visit returns false. A run that failed is nil.
func (j *joiner) eachPair(a, b runs, visit func(replication int, a, b *results.Record) bool) error {
	for replication := 1; replication <= j.manifest.Replications; replication++ {
		if err := j.ctx.Err(); err != nil {
			return err
		}
		if a.series.Stored(replication) != replication && b.series.Stored(replication) != replication {
			return nil // the first stands for all
		}
		recordA, _, err := a.source.Load(a.series, replication)
		if err != nil {
			return err
		}
		recordB, _, err := b.source.Load(b.series, replication)
		if err != nil {
			return err
		}
		if !visit(replication, recordA, recordB) {
			return nil
		}
	}
	return nil
}
