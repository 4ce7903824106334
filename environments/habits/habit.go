package habits

import "math"

// state is what a person remembers. A habit keeps only the parts that it needs, so that it has few states.
type state struct {
	age    int  // rounds since the last play
	plays  int  // earlier ones
	recent int  // bit k is set if they were played k + 1 rounds ago
	gone   bool // whether they have opted out for ever
}

// oldest is the greatest age, and the age of someone who has never been played.
const oldest = 30

var firstState = state{age: oldest}

// tired is 1 in the round after a play, and then fades: 0.6^(age − 1).
func (s state) tired() float64 { return math.Pow(0.6, float64(s.age-1)) }

// habit is how one person responds.
type habit struct {
	// chance is that of a success, before any shift.
	chance func(s state, played bool) float64
	next   func(s state, played bool) state
	// shift, if set, is added to the chance's logit in round t.
	shift func(t int) float64
	// optOut, if set, is the chance that a play makes them leave for ever.
	optOut func(s state) float64
}

// oddsRatio is e to the shift of round t.
func (h *habit) oddsRatio(t int) float64 {
	if h.shift == nil {
		return 1
	}
	return math.Exp(h.shift(t))
}

// shifted multiplies a chance's odds by a ratio.
func shifted(chance, oddsRatio float64) float64 {
	if oddsRatio == 1 {
		return chance
	}
	return chance * oddsRatio / (chance*oddsRatio + 1 - chance)
}

// byAge moves a person who remembers their age alone.
func byAge(s state, played bool) state {
	if played {
		return state{age: 1}
	}
	return state{age: min(s.age+1, oldest)}
}

// timeConstants is how many of them it takes for exp(−n/τ) to fall below 10⁻⁶.
const timeConstants = 14

// byPlays moves a person who remembers the number n of their plays, through exp(−n/τ).
// The count stops where that has all but vanished, so that a long horizon adds no states.
func byPlays(tau float64) func(state, bool) state {
	most := int(math.Ceil(timeConstants * tau))
	return func(s state, played bool) state {
		if played && s.plays < most {
			s.plays++
		}
		return s
	}
}

// byRecentPlays moves a person who remembers in which of the last rounds they were played.
func byRecentPlays(rounds int) func(state, bool) state {
	return func(s state, played bool) state {
		s.recent <<= 1
		if played {
			s.recent |= 1
		}
		s.recent &= 1<<rounds - 1
		return s
	}
}
