// Package evaluate judges lists on a log whose plays were drawn at random, and trusts no model.
package evaluate

import (
	"context"
	"fmt"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/fault"
	"cobrah/internal/indicator"
)

// Trial is a randomised log, of which the rounds after the first few are judged.
type Trial struct {
	log      *history.Log
	after    int
	chance   float64 // of every row, or 0 if each has its own
	controls map[*history.Person][]float32
}

// Open checks that a log can judge lists. chance is 0 if the log has a column of them.
func Open(log *history.Log, chance float64, after int) (*Trial, error) {
	t, file := &Trial{log: log, after: after, chance: chance}, fault.Place{File: log.Path}
	if err := log.RequireRows(); err != nil {
		return nil, err
	}
	if after < 0 || after >= log.Rounds {
		return nil, file.Errorf("--after %d leaves none of its %d periods to judge", after, log.Rounds)
	}
	if err := t.checkChances(); err != nil {
		return nil, err
	}
	var rows, outcomes [2]int // by play
	undrawn := 0
	for i := range log.People {
		for _, e := range log.People[i].Events {
			if play := indicator.Int(e.Played); int(e.Round) > after && t.drawn(e) {
				rows[play], outcomes[play] = rows[play]+1, outcomes[play]+indicator.Int(e.Observed)
			} else if int(e.Round) > after && e.Says() {
				undrawn++
			}
		}
	}
	for play, word := range []string{"without", "with"} {
		if outcomes[play] == 0 {
			return nil, file.Errorf("from %s on, no row %s a contact has both a probability and an outcome; an effect needs the outcomes of people contacted and of people not contacted",
				log.Phrase(after+1), word)
		}
	}
	if undrawn > 0 {
		log.Notef("%s: %d of the rows to judge have no probability; those people are not listed in those periods", log.Path, undrawn)
	}
	if outcomes != rows {
		log.Warnf(file, "outcomes are missing in %d of the %d rows to judge with a contact, and in %d of the %d without. Those rows are left out, which is fair only if a success is as likely to be missing as a failure",
			rows[1]-outcomes[1], rows[1], rows[0]-outcomes[0], rows[0])
	}
	t.setControls()
	return t, nil
}

func (t *Trial) chanceOf(e history.Event) float64 { return max(t.chance, t.log.Chance(e)) }

// drawn reports whether a row's play was left to chance.
func (t *Trial) drawn(e history.Event) bool { return e.Says() && t.chanceOf(e) > 0 }

// eligible does not look at the outcome, which nobody knows when the list is made.
func (t *Trial) eligible(p *history.Person, round int) bool {
	e, found := p.Row(round)
	return found && t.drawn(e) && p.In(round)
}

// setControls gives each row the person's recent rate of success, from earlier rounds alone. Taking
// it off the outcome leaves the effect as it is, and removes much of the noise.
func (t *Trial) setControls() {
	const memory = 0.9
	outcomes, successes := make([]float64, t.log.Rounds+1), make([]float64, t.log.Rounds+1)
	for _, p := range t.log.People {
		for _, e := range p.Events {
			outcomes[e.Round] += indicator.Float(e.Observed)
			successes[e.Round] += indicator.Float(e.Success)
		}
	}
	for round := 1; round <= t.log.Rounds; round++ {
		outcomes[round] += memory * outcomes[round-1]
		successes[round] += memory * successes[round-1]
	}
	t.controls = make(map[*history.Person][]float32, len(t.log.People))
	for i := range t.log.People {
		p, n, k := &t.log.People[i], 0.0, 0.0
		controls := make([]float32, len(p.Events))
		for j, e := range p.Events {
			pooled := (successes[e.Round-1] + 0.5) / (outcomes[e.Round-1] + 1)
			if controls[j] = float32((k + 2*pooled) / (n + 2)); e.Observed {
				n, k = memory*n+1, memory*k+indicator.Float(e.Success)
			}
		}
		t.controls[p] = controls
	}
}

// Span says in words which rounds are judged.
func (t *Trial) Span() string {
	return fmt.Sprintf("from %s to %s", t.log.Phrase(t.after+1), t.log.Phrase(t.log.Rounds))
}

// Everyone judges the list that has all people on it.
func (t *Trial) Everyone() Effect {
	people := make([]sums, len(t.log.People))
	for i := range people {
		p := &t.log.People[i]
		for _, e := range p.Events {
			if round := int(e.Round); round > t.after && t.eligible(p, round) {
				t.add(&people[i], p, round)
			}
		}
	}
	return estimate(people)
}

// Judge fills in the replay's rounds, and judges its policy's lists.
func (t *Trial) Judge(ctx context.Context, r replay.Replay, launcher *launch.Launcher, printed *launch.Log) (Effect, error) {
	r.From, r.To, r.Eligible = t.after+1, t.log.Rounds, t.eligible
	people := make([]sums, len(r.People))
	err := r.Run(ctx, launcher, printed, func(c replay.Choice) {
		for _, i := range c.Chosen {
			t.add(&people[i], r.People[i], c.Round)
		}
	})
	return estimate(people), err
}
