package evaluate

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
)

// programme is a trial as the weekly loop makes it. Those on a list are drawn more often. Calls fail, most often in
// a person's bad weeks, in which staff also add calls of their own. Effects add up, so their true values are sums.
type programme struct {
	people  int
	village int     // the people in each, if villages are drawn whole
	reached float64 // the share of drawn calls that are answered in a good week; half as many are in a bad one
	added   float64 // the chance that staff add a call in a bad week
	kinds   bool    // whether texts and calls are drawn; the list names calls for some of its people
	ahead   int
	missing float64 // the share of outcomes
	scale   float64 // multiplies every chance of success, if it is not 0
	amounts bool    // whether a success brings a log-normal amount

	// now and later are what a contact adds in its own round and in the next, for those whom it helps most.
	now, later float64
}

const programmeRounds = 8

// trueRow is what a draw for each action would do in a row.
type trueRow struct {
	round, listed int
	complies      bool // whether the person has a contact if drawn, and else none
	effect        [call + 1]float64
}

// simulate returns a log, whose Lists are the list and the draw.
func (w programme) simulate(seed uint64) (*history.Log, Design, []trueRow) {
	rng := rand.New(rand.NewPCG(seed, 11))
	log := &history.Log{
		Path:          "log.csv",
		Calendar:      &calendar.Calendar{Unit: "period"},
		Rounds:        programmeRounds,
		Probabilities: make([]history.ByLine[float64], 1),
		Lists:         []history.List{{Name: "listed"}, {Name: "drawn"}},
		HasAmounts:    w.amounts,
	}
	design := Design{Propensities: []Propensity{{}}, Ahead: w.ahead, Recorded: log.Lists[:1], Drawn: &log.Lists[1]}
	if w.kinds {
		log.Kinds = history.Kinds{{Name: "text", Cost: 1}, {Name: "call", Cost: 4}}
		design.Propensities = []Propensity{{}, {}}
	}
	villages := &history.Column{Name: "village", InRoster: true, Texts: []string{""}}
	if w.village > 0 {
		log.Further = []*history.Column{villages}
		design.Cluster = villages.Name
	}

	var truths []trueRow
	var lots, shocks [programmeRounds]float64
	for person := range w.people {
		if person%max(1, w.village) == 0 {
			villages.Texts = append(villages.Texts, "v"+strconv.Itoa(person))
			level := 0.1 * rng.Float64()
			for round := range lots {
				lots[round], shocks[round] = rng.Float64(), level+0.1*rng.Float64()
			}
		}
		villages.OfRoster.Set(int32(person+1), history.Value(len(villages.Texts)-1))
		truths = append(truths, w.addPerson(log, rng, lots[:], shocks[:])...)
	}
	return log, design, truths
}

func (w programme) addPerson(log *history.Log, rng *rand.Rand, lots, shocks []float64) (truths []trueRow) {
	p := history.Person{ID: "p" + strconv.Itoa(len(log.People)), Joined: 1, RosterLine: int32(len(log.People) + 1)}
	base, need := 0.2*rng.Float64(), rng.Float64()
	scale := max(w.scale, numeric.Indicator(w.scale == 0))
	strength := [call + 1]float64{text: need, call: math.Sqrt(need)}
	var before history.Event
	for round := 1; round <= programmeRounds; round++ {
		log.Rows.Used++
		e := history.Event{Round: int32(round), Line: int32(log.Rows.Used + 1)}
		truth := trueRow{round: round}

		// The list goes by the last outcome too, unless a contact's effect on later lists would be part of the truth.
		score := need + 0.3*rng.NormFloat64()
		if w.ahead == 0 || w.now == 0 && w.later == 0 {
			score += 0.2 - 0.4*numeric.Indicator(before.Success)
		}
		if score > 0.75 {
			truth.listed = text + numeric.IndicatorInt(w.kinds && score > 0.95)
		}
		propensity := 0.4
		if w.village == 0 {
			propensity = 0.2 + 0.35*numeric.Indicator(truth.listed != history.Rest)
		}
		drawn := world{callShare: 0.5 * numeric.Indicator(w.kinds)}.actionOf(lots[round-1], propensity)

		isBad := rng.Float64() < 0.4
		answers := rng.Float64() < w.reached/(1+numeric.Indicator(isBad))
		isAdded := isBad && rng.Float64() < w.added
		truth.complies = answers && !isAdded
		switch {
		case isAdded:
			e.Action = text
		case answers:
			e.Action = uint8(drawn)
		}

		chance := base + shocks[round-1] + 0.25*numeric.Indicator(!isBad) +
			w.now*strength[e.Action] + w.later*strength[before.Action]
		e.Success = rng.Float64() < scale*chance
		if w.amounts && e.Success {
			const sigma = 1
			log.Amounts.Set(e.Line, math.Exp(sigma*rng.NormFloat64()-sigma*sigma/2.0))
		}
		before = e
		e.Observed = rng.Float64() >= w.missing
		e.Success = e.Success && e.Observed

		for action := range truth.effect {
			truth.effect[action] = scale * strength[action] * (w.now + w.later*numeric.Indicator(w.ahead > 0))
		}
		log.Probabilities[0].Set(e.Line, propensity/float64(log.Kinds.Count()))
		log.Lists[0].Set(e.Line, truth.listed)
		log.Lists[1].Set(e.Line, drawn)
		p.Events = append(p.Events, e)
		if round+w.ahead <= programmeRounds {
			truths = append(truths, truth)
		}
	}
	log.People = append(log.People, p)
	return truths
}

// trueEffects returns the effect of being drawn for the action that a list gives each row, and that of a contact.
func trueEffects(truths []trueRow, actionOf func(trueRow) int) (ofDraw, ifReached float64) {
	var sum, rows, compliers float64
	for _, row := range truths {
		if action := actionOf(row); action != history.Rest {
			rows++
			compliers += numeric.Indicator(row.complies)
			sum += numeric.Indicator(row.complies) * row.effect[action]
		}
	}
	return sum / rows, sum / compliers
}

// trueLead is the list's effect, less that of giving each of its contacts to someone at random.
func trueLead(truths []trueRow) float64 {
	var ofEveryone [call + 1]float64
	for action := text; action <= call; action++ {
		ofEveryone[action], _ = trueEffects(truths, func(trueRow) int { return action })
	}
	var sum, rows float64
	for _, row := range truths {
		if row.listed != history.Rest {
			rows++
			sum += numeric.Indicator(row.complies)*row.effect[row.listed] - ofEveryone[row.listed]
		}
	}
	return sum / rows
}

var programmeIntervals = []string{"everyone", "everyone if reached", "list", "list if reached", "lead"}

// check requires each interval to cover. It returns them, and how many logs were said to show a later effect.
func (w programme) check(t *testing.T, logs int) (coverages []coverage, laterEffects int) {
	coverages = make([]coverage, len(programmeIntervals))
	refused := 0
	for seed := range uint64(logs) {
		log, design, truths := w.simulate(firstSeed + seed)
		trial, err := Open(log, design)
		if err != nil {
			refused++
			continue
		}
		all := trial.JudgeEveryone()[0]
		listed, _ := trial.JudgeRecorded(design.Recorded[0])
		laterEffects += numeric.IndicatorInt(strings.Contains(strings.Join(log.All(), ""), "a later effect"))

		allDrawn, allReached := trueEffects(truths, func(trueRow) int { return text })
		listDrawn, listReached := trueEffects(truths, func(row trueRow) int { return row.listed })
		coverages[0].add(all.Interval, allDrawn)
		coverages[1].add(all.IfReached, allReached)
		coverages[2].add(listed.Interval, listDrawn)
		coverages[3].add(listed.IfReached, listReached)
		coverages[4].add(listed.Lead, trueLead(truths))
	}
	if refused > 1+logs/500 {
		t.Errorf("%d of %d honest logs were refused", refused, logs)
	}
	for i := range coverages {
		t.Logf("%s: %v", programmeIntervals[i], &coverages[i])
		coverages[i].require(t)
	}
	t.Logf("a later effect: %d of %d", laterEffects, logs)
	return coverages, laterEffects
}

type kindOfProgramme struct {
	name string
	programme
}

// Each of these comes without an effect and with one.
var programmes = []kindOfProgramme{
	{"failed and added calls", programme{people: 120, reached: 0.8, added: 0.15}},
	{"few reached", programme{people: 120, reached: 0.15}},
	{"few reached, many added", programme{people: 200, reached: 0.25, added: 0.3}},
	{"rare outcomes", programme{people: 120, reached: 0.8, scale: 0.05}},
	{"amounts", programme{people: 120, reached: 0.8, added: 0.15, amounts: true}},
	{"two ahead, with missing outcomes", programme{people: 120, reached: 0.8, added: 0.15, ahead: 2, missing: 0.1}},
	{"two ahead, rare outcomes", programme{people: 120, reached: 0.8, ahead: 2, scale: 0.05}},
	{"two kinds", programme{people: 120, reached: 0.8, kinds: true}},
	{"six villages", programme{people: 120, village: 20, reached: 0.8, added: 0.15}},
	{"twenty villages, two kinds, one ahead", programme{people: 120, village: 6, reached: 0.8, kinds: true, ahead: 1}},
}

// withEffect gives a contact an effect in each period that is judged.
func (w programme) withEffect() programme {
	w.now = 0.3
	if w.ahead > 0 {
		w.now, w.later = 0.15, 0.2
	}
	return w
}

// TestLongAProgrammesIntervalsCover has the others.
func TestAProgrammesEffectsHaveTheRightMeans(t *testing.T) {
	w := programme{people: 150, reached: 0.8, added: 0.15, ahead: 1, missing: 0.05}.withEffect()
	coverages, _ := w.check(t, 200)
	for i, c := range coverages {
		if c.printed < 200 || math.Abs(c.errors.Mean()) > 3*c.errors.StandardError() || c.excess() > 1.3 {
			t.Errorf("%s: the mean error is %.4f, and %v", programmeIntervals[i], c.errors.Mean(), &c)
		}
	}
}

func TestALaterEffectIsToldUnlessItIsJudged(t *testing.T) {
	for ahead, want := range []string{"give --ahead 1", ""} {
		log, design, _ := programme{people: 1000, reached: 1, later: 0.3, ahead: ahead}.simulate(1)
		trial, err := Open(log, design)
		if err != nil {
			t.Fatal(err)
		}
		trial.JudgeEveryone()
		if said := strings.Join(log.All(), ""); !strings.HasSuffix(said, want) || want == "" && said != "" {
			t.Errorf("with %d ahead, it said %q", ahead, said)
		}
	}
}

func TestAWindowNeedsEachOutcomeUpToASuccessThatHappensOnce(t *testing.T) {
	failure := func(round int32) history.Event { return history.Event{Round: round, Observed: true} }
	success := func(round int32) history.Event { return history.Event{Round: round, Observed: true, Success: true} }
	for _, c := range []struct {
		events []history.Event
		once   bool
		sum    float64
		known  bool
	}{
		{events: []history.Event{success(1), failure(2), success(3), success(4)}, sum: 2, known: true},
		{events: []history.Event{success(1), {Round: 2}, success(3)}},
		{events: []history.Event{success(1), success(3), success(4)}},
		{events: []history.Event{failure(1), success(2)}},
		{events: []history.Event{failure(1), success(2)}, once: true, sum: 1, known: true},
	} {
		trial := Trial{log: &history.Log{Once: c.once}}
		sum, known := trial.outcomeOver(window{last: 2}, &history.Person{Events: c.events}, 0)
		if sum != c.sum || known != c.known {
			t.Errorf("%+v: got %v, %v", c, sum, known)
		}
	}
}

// Staff who text those not drawn for a call make the call's effect on those reached unknowable.
func TestSwappedKindsGiveNoEffectIfReached(t *testing.T) {
	log, design, _ := programme{people: 300, reached: 0.8, kinds: true}.simulate(1)
	for _, p := range log.People {
		for i, e := range p.Events {
			if drawn, _ := design.Drawn.At(e); drawn == history.Rest && e.Line%4 == 0 {
				p.Events[i].Action = text
			}
		}
	}
	trial, err := Open(log, design)
	if err != nil {
		t.Fatal(err)
	}
	effects := trial.JudgeEveryone()
	isAboutCalls := func(warning string) bool { return strings.Contains(warning, "with call has no effect_if_reached") }
	if math.IsNaN(effects[0].IfReached.HalfWidth) || !math.IsNaN(effects[1].IfReached.Difference) ||
		!slices.ContainsFunc(log.Warnings, isAboutCalls) {
		t.Errorf("got %v and %v, with the warnings %q", effects[0].IfReached, effects[1].IfReached, log.Warnings)
	}
}
