package habits

import (
	"math"
	"math/rand/v2"

	"cobrah/internal/numeric"
	"cobrah/sdk"
)

// problem is a family of habits. The numbers in its formula are its definition; docs/habits.md lists them all.
type problem struct {
	name, note string
	habit      func(traits) habit
	// allCount says that every arm is seen and counts, and not only those that are played.
	allCount bool
	context  func(t int) sdk.Columns // nil if policies are told none
}

var problems = []problem{
	{name: "blocking", habit: blocking, note: "A play leaves a person all but deaf for some rounds."},
	{name: "rotting", habit: rotting, note: "Each play lowers a person's chance for good."},
	{name: "rising", habit: rising, note: "Each play raises a person's chance for good."},
	{name: "window", habit: window, note: "Each person responds best at their own interval between plays."},
	{name: "churn", habit: churn, note: "Someone who is played again too soon may opt out for ever."},
	{name: "weekly", habit: weekly, context: weekContext, note: "Some respond at weekends, and some on weekdays."},
	{name: "delayed", habit: delayed, allCount: true, note: "A play acts three rounds later."},
	{name: "seasons", habit: seasons, allCount: true, note: "A season that is not told moves everyone's chance."},
	{name: "backfire", habit: backfire, allCount: true, note: "A play helps at once, and harms in the rounds after."},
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
	chance := func(s state, _ bool) float64 {
		if s.age < freeAt {
			return 0.02
		}
		return 0.2 + 0.7*p.u1
	}
	return habit{chance: chance, next: byAge}
}

func rotting(p traits) habit {
	tau := 10 + 200*p.u2
	chance := func(s state, _ bool) float64 { return (0.2 + 0.7*p.u1) * math.Exp(-float64(s.plays)/tau) }
	return habit{chance: chance, next: byPlays(tau)}
}

func rising(p traits) habit {
	tau := 5 + 30*p.u2
	chance := func(s state, _ bool) float64 {
		return 0.2*p.u3 + (0.1+0.65*p.u1)*(1-math.Exp(-float64(s.plays)/tau))
	}
	return habit{chance: chance, next: byPlays(tau)}
}

func window(p traits) habit {
	bestAge := 3 + 6*p.u2
	chance := func(s state, _ bool) float64 {
		distance := (float64(s.age) - bestAge) / 2
		return 0.15 + (0.3+0.5*p.u1)*math.Exp(-distance*distance/2)
	}
	return habit{chance: chance, next: byAge}
}

func churn(p traits) habit {
	chance := func(state, bool) float64 { return 0.2 + 0.6*p.u1 }
	optOut := func(s state) float64 {
		if s.age <= 2 {
			return 0.03
		}
		return 0
	}
	return habit{chance: chance, next: byAge, optOut: optOut}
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
	chance := func(s state, _ bool) float64 { return numeric.Sigmoid(0.5*p.z1 - 0.5*s.tired()) }
	shift := func(t int) float64 { return 1.5 * p.z2 * weekend(t) }
	return habit{chance: chance, next: byAge, shift: shift}
}

func delayed(p traits) habit {
	const delay = 3
	chance := func(s state, _ bool) float64 {
		playedThen := s.recent&(1<<(delay-1)) != 0
		return numeric.Sigmoid(-1 + p.z1 + 3*p.u1*p.u1*numeric.Indicator(playedThen))
	}
	return habit{chance: chance, next: byRecentPlays(delay)}
}

func seasons(p traits) habit {
	chance := func(s state, played bool) float64 {
		lift := (2.5*p.u1 - 0.5) * (1 - 0.6*s.tired())
		return numeric.Sigmoid(-0.5 + p.z1 + numeric.Indicator(played)*lift)
	}
	shift := func(t int) float64 { return 1.5 * math.Sin(float64(t)/4) }
	return habit{chance: chance, next: byAge, shift: shift}
}

func backfire(p traits) habit {
	chance := func(s state, played bool) float64 {
		return numeric.Sigmoid(p.z1 + numeric.Indicator(played)*(0.5+p.u1) - p.u2*s.tired())
	}
	return habit{chance: chance, next: byAge}
}
