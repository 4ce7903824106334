package evaluate

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
)

// world is a kind of trial whose effects are known.
type world struct {
	people, rounds int
	outcome        outcome
	propensity     func(round int, succeeded bool) float64 // succeeded is of the round before

	villages []int // their sizes; nil if people are drawn one by one
	// holdsFor is how many rounds a draw of villages holds, if more than one.
	holdsFor int
	// unavailable is the share of rows of people who cannot be contacted. They seldom succeed then.
	unavailable float64
	// once ends a person's rows at their first success.
	once bool
	// callShare, if set, is the share of contacts that are calls. The others are texts, which help only
	// the people who do worse than most.
	callShare float64
}

// The actions of a world with two kinds of contact.
const (
	text = 1
	call = 2
)

// actionOf returns what a lot from 0 to 1 draws, at a propensity of any contact.
func (w world) actionOf(lot, propensity float64) int {
	switch {
	case lot < propensity*w.callShare:
		return call
	case lot < propensity:
		return text
	}
	return history.Rest
}

// helps reports whether an action does anything for someone with a level of their own.
func (w world) helps(action int, own float64) bool {
	return action == call || action == text && (w.callShare == 0 || own < 0)
}

// outcome is how a person's outcome comes about. Its level is standard normal, or about so.
type outcome struct {
	amounts bool
	mean    func(level float64, played bool) float64
	draw    func(rng *rand.Rand, mean float64) float64
}

// successes have about the given probabilities at the middle level, without a contact and with one.
func successes(without, with float64) outcome {
	return outcome{
		mean: func(level float64, played bool) float64 {
			p := without
			if played {
				p = with
			}
			return 1 / (1 + (1-p)/p*math.Exp(-level))
		},
		draw: func(rng *rand.Rand, mean float64) float64 { return numeric.Indicator(rng.Float64() < mean) },
	}
}

// amounts are 0 but for the given share, and else log-normal with sigma. A contact multiplies them by a factor.
func amounts(share, sigma, factor float64) outcome {
	return outcome{
		amounts: true,
		mean: func(level float64, played bool) float64 {
			mean := 100 * math.Exp(level/2)
			if played {
				mean *= factor
			}
			return mean
		},
		draw: func(rng *rand.Rand, mean float64) float64 {
			if rng.Float64() >= share {
				return 0
			}
			return mean / share * math.Exp(sigma*rng.NormFloat64()-sigma*sigma/2)
		},
	}
}

func even(propensity float64) func(int, bool) float64 {
	return func(int, bool) float64 { return propensity }
}

// rising grows with the rounds, as the outcomes do, so that a plain comparison would be wrong.
func rising(round int, _ bool) float64 { return min(0.9, 0.07*float64(round)) }

// targeted contacts those who last failed far more often.
func targeted(_ int, succeeded bool) float64 {
	if succeeded {
		return 0.15
	}
	return 0.7
}

// The standard deviations of the parts of a level, and how much it rises over a trial.
const (
	personSpread       = 0.8
	villageSpread      = 0.5
	villageRoundSpread = 0.4
	trend              = 0.8
	unavailableDrop    = 2
)

// simulated is a log, and the true effect in each of its lines.
type simulated struct {
	log     *history.Log
	design  Design
	effects [call + 1]history.ByLine[float64] // by action
}

// village is what its people share in each round.
type village struct{ levels, lots []float64 }

func (w world) newVillage(rng *rand.Rand) village {
	var v village
	level := villageSpread * rng.NormFloat64()
	lot := 0.0
	for round := range w.rounds {
		if round%max(1, w.holdsFor) == 0 {
			lot = rng.Float64()
		}
		v.levels = append(v.levels, level+villageRoundSpread*rng.NormFloat64())
		v.lots = append(v.lots, lot)
	}
	return v
}

// simulate makes a log, of which all but the first two rounds are to be judged.
func (w world) simulate(seed uint64) *simulated {
	rng := rand.New(rand.NewPCG(seed, 7))
	s := &simulated{
		log: &history.Log{
			Path:          "log.csv",
			Columns:       history.Columns{ID: "id"},
			Calendar:      &calendar.Calendar{},
			Rounds:        w.rounds,
			Probabilities: make([]history.ByLine[float64], 2),
			HasAmounts:    w.outcome.amounts,
		},
		design: Design{Propensities: []Propensity{{Column: 0}}, After: min(2, w.rounds-1)},
	}
	if w.callShare > 0 {
		s.log.Kinds = history.Kinds{{Name: "text", Cost: 1}, {Name: "call", Cost: 4}}
		s.design.Propensities = append(s.design.Propensities, Propensity{Column: 1})
	}
	for range w.people {
		w.addPerson(s, rng, nil)
	}
	if w.villages == nil {
		return s
	}

	column := &history.Column{Name: "village", InRoster: true, Texts: []string{""}}
	for i, size := range w.villages {
		column.Texts = append(column.Texts, "v"+strconv.Itoa(i))
		v := w.newVillage(rng)
		for range size {
			w.addPerson(s, rng, &v)
			column.OfRoster.Set(int32(len(s.log.People)), history.Value(i+1))
		}
	}
	s.log.Further = []*history.Column{column}
	s.design.Cluster = column.Name
	return s
}

func (w world) addPerson(s *simulated, rng *rand.Rand, v *village) {
	log := s.log
	number := len(log.People) + 1
	p := history.Person{ID: "p" + strconv.Itoa(number), Joined: 1, RosterLine: int32(number)}
	own := personSpread * rng.NormFloat64()
	succeeded := false
	for round := 1; round <= w.rounds && (!w.once || !succeeded); round++ {
		log.Rows.Used++
		e := history.Event{Round: int32(round), Line: int32(log.Rows.Used + 1), Observed: true}
		level := own + trend*(float64(round)/float64(w.rounds)-0.5)
		lot := rng.Float64()
		if v != nil {
			level += v.levels[round-1]
			lot = v.lots[round-1]
		}
		propensity := w.propensity(round, succeeded)
		e.Action = uint8(w.actionOf(lot, propensity))
		if rng.Float64() < w.unavailable {
			log.Unavailable.Set(e.Line, true)
			e.Action = history.Rest
			level -= unavailableDrop
		}

		amount := w.outcome.draw(rng, w.outcome.mean(level, w.helps(int(e.Action), own)))
		e.Success = amount != 0
		succeeded = e.Success
		log.Amounts.Set(e.Line, amount)
		log.Probabilities[0].Set(e.Line, propensity*(1-w.callShare))
		log.Probabilities[1].Set(e.Line, propensity*w.callShare)
		for _, action := range log.Kinds.Actions() {
			s.effects[action].Set(e.Line, w.outcome.mean(level, w.helps(action, own))-w.outcome.mean(level, false))
		}
		p.Events = append(p.Events, e)
	}
	log.People = append(log.People, p)
}

// judge lists in each round the given share of those who can be listed. It takes those whose earlier outcomes were
// highest with a contact and lowest without, as a policy that learns would. It returns the true effect too.
// Where there are calls, the first third of a list gets them, and a list of everyone has nothing else.
func (s *simulated) judge(t *Trial, share float64) (e Interval, truth float64) {
	people := s.log.People
	l := t.newLists(t.window)
	rows := 0
	scores := make([]float64, len(people))
	for round := 1; round <= s.log.Rounds; round++ {
		var eligible []int
		for i := range people {
			if round > t.after && t.eligible(&people[i], round) {
				eligible = append(eligible, i)
			}
		}
		if share < 1 {
			slices.SortStableFunc(eligible, func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
		}
		listed := eligible[:int(share*float64(len(eligible)))]
		for place, i := range listed {
			action := text
			if s.log.Kinds.Named() && (share == 1 || 3*place < len(listed)) {
				action = call
			}
			l.add(&people[i], round, action)
			rows++
			truth += s.effects[action].At(people[i].Events[round-1].Line)
		}

		for i := range people {
			if row, found := people[i].Row(round); found {
				scores[i] += (2*numeric.Indicator(row.Played()) - 1) * (s.log.Outcome(row) - t.meanOutcome)
			}
		}
	}
	return l.effect().Interval, truth / float64(rows)
}
