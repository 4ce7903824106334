package fit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/numeric"
)

// calendar gives a period's term, and the probability of a contact in it.
type calendar func(period int) (term, contacts float64)

const drawnPeriods = 40

var calendars = map[string]calendar{
	"plain":  func(int) (float64, float64) { return 0, 0.3 },
	"season": func(t int) (float64, float64) { return 1.3 * math.Sin(float64(t)/3), 0.3 },
	"ramp": func(t int) (float64, float64) {
		done := float64(t) / drawnPeriods
		return 1.2 - 2.4*done, 0.05 + 0.6*done
	},
	"campaign": func(t int) (float64, float64) {
		if t%10 < 3 {
			return -1.3, 0.7
		}
		return 0.5, 0.1
	},
	"waves": func(t int) (float64, float64) { return 0, 0.1 + 0.6*numeric.Indicator(t%10 < 3) },
}

// programme is a recipe for logs in which every outcome is seen.
type programme struct {
	people    int
	calendar  calendar
	staggered bool    // people join over the first half of the log
	lift      float64 // a contact adds this to the next period's logit
	fatigue   float64 // a contact adds this to the paper's factor a, whose decay is fatigueDecay
}

const fatigueDecay = 0.7

// draw returns a log, and the mean of what a contact adds to the next probability in an average period, by its lift.
func (p programme) draw(seed uint64) (log *history.Log, effect float64) {
	rng := rand.New(rand.NewPCG(seed, 23))
	log = &history.Log{Rounds: drawnPeriods}
	for i := range p.people {
		person := history.Person{ID: fmt.Sprint(i), Joined: 1}
		if p.staggered {
			person.Joined += rng.IntN(drawnPeriods / 2)
		}
		level := 0.3 + rng.NormFloat64()
		effect += (numeric.Sigmoid(level+p.lift) - numeric.Sigmoid(level)) / float64(p.people)

		var a, contacted float64
		for period := person.Joined; period <= drawnPeriods; period++ {
			term, contacts := p.calendar(period)
			event := history.Event{
				Round:    int32(period),
				Action:   uint8(numeric.IndicatorInt(rng.Float64() < contacts)),
				Observed: true,
				Success:  rng.Float64() < numeric.Sigmoid(level+term+p.lift*contacted-a),
			}
			person.Events = append(person.Events, event)
			contacted = numeric.Indicator(event.Played())
			a = min(fatigueDecay*a+p.fatigue*contacted, 1)
		}
		log.People = append(log.People, person)
	}
	return log, effect
}

var (
	pooledSettings = Settings{Model: "rogue", Method: "pooled", Feedback: history.Full}
	markovSettings = Settings{Model: "markov", Method: "pooled", Feedback: history.Full}
)

// markovEffect is the mean of what a play adds to the probability of a success, over people and states.
func markovEffect(r *Result) (effect float64) {
	for _, arm := range r.Chains {
		for state := range 2 {
			effect += arm.Transitions[1][state][1] - arm.Transitions[0][state][1]
		}
	}
	return effect / float64(2*len(r.Chains))
}

// rogueEffect is the mean of what a play adds to the next logit, over people and the states that their log leads to.
func rogueEffect(arms []armsfile.Row, log *history.Log) float64 {
	clip := func(x float64) float64 { return min(max(x, 0), 1) }
	var sum, states float64
	for i, arm := range arms {
		var b, a float64
		for _, event := range log.People[i].Events {
			restedB := arm.D1*b + arm.K1
			restedA := arm.D2*a + arm.K2
			sum += clip(restedB+arm.Q1) - clip(restedB)
			sum -= clip(restedA+arm.Q2) - clip(restedA)
			states++

			played := numeric.Indicator(event.Played())
			b = clip(restedB + arm.Q1*played)
			a = clip(restedA + arm.Q2*played)
		}
	}
	return sum / states
}

// summary is what fits made of several logs of one programme.
type summary struct {
	helped, withTerms, warned int
	effect, truth             float64 // means: as a probability for Markov arms, and as a logit for the paper's
}

// fitMany draws logs and fits them. In every other one, people join at different times.
func (p programme) fitMany(t *testing.T, settings Settings, logs int) (s summary) {
	for seed := range logs {
		p.staggered = seed%2 == 1
		log, truth := p.draw(uint64(seed))
		r := mustFit(t, log, settings)
		s.helped += numeric.IndicatorInt(r.DynamicsHelp())
		s.withTerms += numeric.IndicatorInt(r.Periods != nil)
		s.warned += len(r.Warnings())

		if settings.Model == "markov" {
			s.effect += markovEffect(r)
			s.truth += truth
		} else {
			s.effect += rogueEffect(r.Cohort.Arms, log)
			s.truth += rogueEffect(slices.Repeat([]armsfile.Row{{D2: fatigueDecay, Q2: p.fatigue}}, p.people), log)
		}
	}
	s.effect /= float64(logs)
	s.truth /= float64(logs)
	return s
}
