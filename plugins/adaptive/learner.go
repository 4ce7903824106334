package main

import (
	"math"
	"slices"
)

const (
	// remembered is how many rounds are kept, to be learnt again at each fit. A filter's first
	// steps are taken far from the truth, and later ones need no mending.
	remembered = 100
	fitSteps   = 3
	// A level has changed when a stranger's forecast has beaten the arm's own by this much log-likelihood,
	// or by this much over all arms. It takes three rounds to move them all, so one bad week does not.
	oneAlarm, allAlarm, mostInRound = 8, 12, 5
	// Where arms are alike, a stranger's forecast is better by a hair, and a large cohort would add that up to an alarm.
	allowance = 0.03
)

// event is one round of one arm.
type event struct {
	outcome      float32 // small, as a large log has millions
	played, seen bool
	changed      bool // its level was forgotten afterwards
}

// person is all that has been learnt of one arm.
type person struct {
	past
	belief
	usual   vector // the features of the latest outcomes that plays brought to light
	alarm   float64
	version int // of the belief
}

// learner fits a logistic regression to each arm, under a prior that it fits to them all.
type learner struct {
	rules
	people []person
	// first is each arm's outcome before its first round, if that is known.
	first              []event
	rounds             [][]event // until the remembered ones are over
	population         population
	scale              scale
	alarm              float64
	round, fitted, due int
	x                  vector // the features of the last outcome
}

func newLearner(r rules, first []event) *learner {
	l := &learner{rules: r, people: make([]person, len(first)), first: slices.Clone(first), scale: scale{noise: 1}, due: 1}
	l.population.set(vague)
	for _, e := range first {
		if e.seen {
			l.scale.widen(float64(e.outcome))
		}
	}
	l.relearn(true)
	return l
}

// relearn takes every arm through its remembered rounds again: from the prior if afresh, and else around its
// posterior. That cannot be done across a change of level.
func (l *learner) relearn(afresh bool) {
	for i := range l.people {
		p, learn := &l.people[i], (*belief).reconsider
		if afresh || slices.ContainsFunc(l.rounds, func(round []event) bool { return round[i].changed }) {
			p.normal, learn = l.population.normal, (*belief).learn
		}
		p.past, p.evidence, p.version = past{}, evidence{}, p.version+1
		l.carry(p, l.first[i])
		for _, round := range l.rounds {
			if l.step(p, round[i], learn); round[i].changed {
				l.forget(p)
			}
		}
	}
}

// carry leaves an event's outcome to the next round.
func (l *learner) carry(p *person, e event) {
	if e.seen {
		p.saw(min(max(l.scale.of(float64(e.outcome)), 0), 1))
	} else if l.gated {
		p.saw(0)
	}
}

// step takes an arm through a round. If its outcome was seen, it returns its forecast.
func (l *learner) step(p *person, e event, learn func(b *belief, x *vector, outcome, noise float64) float64) (forecast float64) {
	if e.seen {
		if l.x = p.features(0); e.played {
			l.x = p.features(l.contrast())
		}
		forecast = learn(&p.belief, &l.x, l.scale.of(float64(e.outcome)), l.scale.noise)
	}
	p.next(e.played)
	l.carry(p, e)
	return forecast
}

// observe takes in a round, which has an event for each arm.
func (l *learner) observe(events []event) {
	l.round++
	rescaled, surprise := false, 0.0
	for _, e := range events {
		rescaled = e.seen && l.round <= remembered && l.scale.widen(float64(e.outcome)) || rescaled
	}
	if rescaled {
		l.relearn(true)
	}
	if l.round <= remembered {
		l.rounds = append(l.rounds, slices.Clone(events))
	}
	for i, e := range events {
		if forecast := l.step(&l.people[i], e, (*belief).learn); e.seen {
			surprise += l.review(i, e, forecast) - allowance
		}
	}
	if l.alarm = max(0, l.alarm+min(surprise, mostInRound)); l.alarm > allAlarm {
		for i := range l.people {
			l.change(i)
		}
		l.alarm = 0
	}
	if l.round >= l.due {
		l.refit()
	}
}

// review looks back on an outcome. It is Page's test of the arm's own forecast against a stranger's,
// and returns the log of their likelihood ratio.
func (l *learner) review(i int, e event, own float64) float64 {
	p, x := &l.people[i], &l.x
	if p.version++; e.played || l.gated {
		rate := max(0.05, 1-p.usual[level]) // all of the first
		p.usual.add(-rate, &p.usual)
		p.usual.add(rate, x)
	}
	const tiny = 1e-6
	outcome, stranger := l.scale.of(float64(e.outcome)), l.population.predict(x)
	l.scale.missed(outcome, own)
	ratio := (outcome*math.Log((stranger+tiny)/(own+tiny)) + (1-outcome)*math.Log((1-stranger+tiny)/(1-own+tiny))) / l.scale.noise
	if p.alarm = max(0, p.alarm+ratio); p.alarm > oneAlarm {
		l.change(i)
	}
	return ratio
}

func (l *learner) change(i int) {
	if l.forget(&l.people[i]); l.rounds != nil {
		l.rounds[len(l.rounds)-1][i].changed = true
	}
	l.people[i].alarm = 0
}

func (l *learner) forget(p *person) {
	p.forgetLevel()
	p.normal, p.version = l.population.posterior(p.evidence), p.version+1
}

// refit fits the prior anew. That is due whenever the rounds have grown by half, so its cost a round falls.
func (l *learner) refit() {
	if l.fitted == l.round {
		return
	}
	if l.fitted, l.due = l.round, (3*l.round+1)/2; l.round < remembered {
		l.due = min(l.due, remembered)
	}
	if l.scale.settle(); l.round <= remembered {
		l.relearn(false)
	}
	var known []*belief
	for i := range l.people {
		if p := &l.people[i]; p.evidence != (evidence{}) {
			known = append(known, &p.belief)
		}
	}
	for step := 0; ; step++ {
		for _, b := range known {
			b.normal = l.population.posterior(b.evidence)
		}
		if step == fitSteps {
			break
		}
		l.population.improve(known)
	}
	for i := range l.people {
		p := &l.people[i]
		if p.version++; p.evidence == (evidence{}) {
			p.normal = l.population.normal
		}
	}
	if l.round >= remembered {
		l.rounds = nil
	}
}
