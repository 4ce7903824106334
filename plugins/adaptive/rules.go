package main

import "cobrah/sdk"

// rules is what the setting says of a rest. A play's outcome always counts.
type rules struct {
	watched  bool // its outcome is seen
	restPays bool // its outcome counts
	gated    bool // it has an outcome only after a success
}

func rulesOf(setting sdk.Setting) rules {
	return rules{watched: setting.FullFeedback, restPays: setting.Objective != "sum", gated: setting.Objective == "enrollment"}
}

// contrast is the feature of a play: 1 if plays can be compared with rests, and else 0.
func (r *rules) contrast() float64 {
	if r.watched {
		return 1
	}
	return 0
}

// terms are what all arms plan with.
type terms struct {
	rules
	price, discount float64
	zero            float64 // what an outcome that is scaled to 0 earns, on that scale
}

// move is a rest or a play.
type move struct {
	reward, slope float64 // in the round, and its derivative by the logit
	next, turn    float64 // the chance that the last outcome is 1 afterwards, and its derivative
}

// moves returns the rest and the play after an outcome. base is the rest of the logit. hope is added to
// it wherever the outcome is seen thanks to a play.
func (t *terms) moves(w *vector, base, hope, last, fresh float64) (rest, play move) {
	base += w[carried] * (last - 0.5) * fresh
	p := sigmoid(base + hope + t.contrast()*(w[atOnce]+w[together]*(last-0.5)*fresh))
	play = move{p + t.zero, p * (1 - p), p, p * (1 - p)}
	if rest.next = last; !t.watched && !t.restPays || t.gated && last == 0 {
		return rest, play
	} else if t.gated {
		base += hope
	}
	if p = sigmoid(base); t.restPays {
		rest.reward, rest.slope = p+t.zero, p*(1-p)
	}
	if t.watched {
		rest.next, rest.turn = p, p*(1-p)
	}
	return rest, play
}
