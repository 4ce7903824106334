package habits

import (
	"math"
	"math/rand/v2"

	"cobrah/internal/numeric"
	"cobrah/sdk"
)

// problem is a family of habits. The numbers in its formula are its definition; docs/reference/habits.md lists them all.
type problem struct {
	name, note string
	habit      func(traits) habit
	// restsCount says that every arm is seen and counts, and not only those that are played.
	restsCount bool
	context    func(t int) sdk.Columns // nil if policies are told none
}

var problems = []problem{
	{name: "blocking", habit: blocking, note: "A play leaves a person all but deaf for some rounds."},
	{name: "rotting", habit: rotting, note: "Each play lowers a person's probability of success for good."},
	{name: "rising", habit: rising, note: "Each play raises a person's probability of success for good."},
	{name: "window", habit: window, note: "Each person responds best at their own interval between plays."},
	{name: "churn", habit: churn, note: "Someone who is played again too soon may opt out for ever."},
	{name: "weekly", habit: weekly, context: weekContext, note: "Some respond at weekends, and some on weekdays."},
	{name: "delayed", habit: delayed, restsCount: true, note: "A play acts three rounds later."},
	{name: "seasons", habit: seasons, restsCount: true, note: "A season that is not told moves everyone's outcomes."},
	{name: "backfire", habit: backfire, restsCount: true, note: "A play helps at once, and harms in the rounds after."},
}

// traits is what sets one person apart.
type traits struct {
	u1, u2, u3 float64 // uniform on [0, 1]
	z1, z2     float64 // standard normal
}

func drawTraits(rng *rand.Rand) traits {
	return traits{
		u1: rng.Float64(),
		u2: rng.Float64(),
		u3: rng.Float64(),
		z1: rng.NormFloat64(),
		z2: rng.NormFloat64(),
	}
}

func blocking(p traits) habit {
	freeAt := 2 + int(8*p.u2)
	probability := func(s state, _ bool) float64 {
		if s.age < freeAt {
			return 0.02
		}
		return 0.2 + 0.7*p.u1
	}
	return habit{probability: probability, next: byAge}
}

func rotting(p traits) habit {
	tau := 10 + 200*p.u2
	probability := func(s state, _ bool) float64 { return (0.2 + 0.7*p.u1) * math.Exp(-float64(s.plays)/tau) }
	return habit{probability: probability, next: byPlays(tau)}
}

func rising(p traits) habit {
	tau := 5 + 30*p.u2
	probability := func(s state, _ bool) float64 {
		return 0.2*p.u3 + (0.1+0.65*p.u1)*(1-math.Exp(-float64(s.plays)/tau))
	}
	return habit{probability: probability, next: byPlays(tau)}
}

func window(p traits) habit {
	bestAge := 3 + 6*p.u2
	probability := func(s state, _ bool) float64 {
		distance := (float64(s.age) - bestAge) / 2
		return 0.15 + (0.3+0.5*p.u1)*math.Exp(-distance*distance/2)
	}
	return habit{probability: probability, next: byAge}
}

func churn(p traits) habit {
	probability := func(state, bool) float64 { return 0.2 + 0.6*p.u1 }
	optOut := func(s state) float64 {
		if s.age <= 2 {
			return 0.03
		}
		return 0
	}
	return habit{probability: probability, next: byAge, optOut: optOut}
}

// weekend is 1 on two days of seven. On the others it is −0.4, so that its mean is 0.
func weekend(t int) float64 {
	if t%7 >= 5 {
		return 1
	}
	return -0.4
}

func weekContext(t int) sdk.Columns { return sdk.Columns{"weekend": {weekend(t)}} }

func weekly(p traits) habit {
	probability := func(s state, _ bool) float64 { return numeric.Sigmoid(0.5*p.z1 - 0.5*s.fatigue()) }
	shift := func(t int) float64 { return 1.5 * p.z2 * weekend(t) }
	return habit{probability: probability, next: byAge, shift: shift}
}

func delayed(p traits) habit {
	const delay = 3
	probability := func(s state, _ bool) float64 {
		playedThen := s.recent&(1<<(delay-1)) != 0
		return numeric.Sigmoid(-1 + p.z1 + 3*p.u1*p.u1*numeric.Indicator(playedThen))
	}
	return habit{probability: probability, next: byRecentPlays(delay)}
}

func seasons(p traits) habit {
	probability := func(s state, played bool) float64 {
		lift := (2.5*p.u1 - 0.5) * (1 - 0.6*s.fatigue())
		return numeric.Sigmoid(-0.5 + p.z1 + numeric.Indicator(played)*lift)
	}
	shift := func(t int) float64 { return 1.5 * math.Sin(float64(t)/4) }
	return habit{probability: probability, next: byAge, shift: shift}
}

func backfire(p traits) habit {
	probability := func(s state, played bool) float64 {
		return numeric.Sigmoid(p.z1 + numeric.Indicator(played)*(0.5+p.u1) - p.u2*s.fatigue())
	}
	return habit{probability: probability, next: byAge}
}

// state is what a person remembers. A habit keeps only the parts that it needs, so that it has few states.
type state struct {
	age      int  // rounds since the last play
	plays    int  // the number of plays so far
	recent   int  // bit k is set if they were played k + 1 rounds ago
	optedOut bool // whether they have opted out for ever
}

// maxAge is the greatest age, and the age of someone who has never been played.
const maxAge = 30

var firstState = state{age: maxAge}

// fatigue is 1 in the round after a play, and then fades: 0.6^(age − 1).
func (s state) fatigue() float64 { return math.Pow(0.6, float64(s.age-1)) }

// habit is how one person responds.
type habit struct {
	// probability returns the probability of a success, before any shift.
	probability func(s state, played bool) float64
	next        func(s state, played bool) state
	// shift, if set, is added to the probability's logit in round t.
	shift func(t int) float64
	// optOut, if set, is the probability that a play makes them leave for ever.
	optOut func(s state) float64
}

// oddsRatio is e to the shift of round t.
func (h *habit) oddsRatio(t int) float64 {
	if h.shift == nil {
		return 1
	}
	return math.Exp(h.shift(t))
}

// withOddsRatio returns the probability whose odds are oddsRatio times those of the given probability.
func withOddsRatio(probability, oddsRatio float64) float64 {
	if oddsRatio == 1 {
		return probability
	}
	return probability * oddsRatio / (probability*oddsRatio + 1 - probability)
}

// byAge moves a person who remembers their age alone.
func byAge(s state, played bool) state {
	if played {
		return state{age: 1}
	}
	return state{age: min(s.age+1, maxAge)}
}

// timeConstants is how many time constants τ it takes for exp(−n/τ) to fall below 10⁻⁶.
const timeConstants = 14

// byPlays moves a person who remembers the number n of their plays, through exp(−n/τ).
// The count stops where that has all but vanished, so that a long horizon adds no states.
func byPlays(tau float64) func(state, bool) state {
	maxPlays := int(math.Ceil(timeConstants * tau))
	return func(s state, played bool) state {
		if played && s.plays < maxPlays {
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
