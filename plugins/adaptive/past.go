package main

// An outcome's logit is weights·features. These are the features' places.
const (
	level    = iota // always 1
	atOnce          // whether the arm is played in the round
	carried         // its last outcome, less ½, which fades while none is seen
	together        // the product of those two
	burden          // all its earlier plays, each of which fades slowly
	echo            // and on: its last play alone, fading at each of the rates in echoes
	features = echo + len(echoes)
)

// What each feature keeps from one round to the next.
const staleness, lasting = 0.7, 0.9

var echoes = [...]float64{0, 0.55, 0.8}

// past is all that is remembered of an arm's earlier rounds.
type past struct {
	burden float64
	echoes [len(echoes)]float64
	age    int     // rounds since the last play, or 0 if there was none
	before float64 // what earlier plays added to the burden in the round after it
	last   float64 // the last outcome, less ½
	fresh  float64 // 1 if that is of the round before
}

// fade cuts off what is too small to matter, since subnormal numbers are slow.
func fade(x, rate float64) float64 {
	if x < 1e-12 {
		return 0
	}
	return x * rate
}

// next moves on by a round, in which no outcome was seen.
func (p *past) next(played bool) {
	p.burden, p.fresh = fade(p.burden, lasting), fade(p.fresh, staleness)
	for j, rate := range echoes {
		if p.echoes[j] = fade(p.echoes[j], rate); played {
			p.echoes[j] = 1
		}
	}
	if played {
		p.age, p.before, p.burden = 1, p.burden, p.burden+1
	} else if p.age > 0 {
		p.age++
	}
}

func (p *past) saw(outcome float64) { p.last, p.fresh = outcome-0.5, 1 }

// features describes the coming round. play is 1 for a play that can be told from a rest, and else 0.
func (p *past) features(play float64) vector {
	x := vector{level: 1, atOnce: play, carried: p.last * p.fresh, together: play * p.last * p.fresh, burden: p.burden}
	copy(x[echo:], p.echoes[:])
	return x
}

// base is the part of the logit that depends on earlier plays alone.
func (p *past) base(w *vector) float64 {
	sum := w[level] + w[burden]*p.burden
	for j, x := range p.echoes {
		sum += w[echo+j] * x
	}
	return sum
}
