package roguefit

// starts are the dynamics to search from. Each factor forgets quickly,
// slowly or never, and plays push it either way. The choice is empirical.
var starts = func() (all []parameters) {
	decays := []struct{ b, a float64 }{{0.3, 0.3}, {0.7, 0.7}, {0.93, 0.93}, {0.3, 0.93}, {1, 0.5}}
	targets := []struct{ b, a target }{
		{b: target{rested: 0.9, played: 0.1}, a: target{rested: 0.1, played: 0.9}}, // plays tire
		{b: target{rested: 2, played: -4}, a: target{rested: -1, played: 4}},       // plays tire at once
		{b: target{rested: 0.1, played: 0.9}, a: target{rested: 0.9, played: 0.1}}, // plays help
		{b: target{rested: 1.2, played: -1}, a: target{rested: 0.9, played: 0.9}},  // plays tire, and a only grows
	}
	for _, d := range decays {
		for _, to := range targets {
			var p parameters
			*p.factor(forB) = to.b.withDecay(d.b)
			*p.factor(forA) = to.a.withDecay(d.a)
			all = append(all, p)
		}
	}
	return all
}()

// target is the levels that a factor would tend to without clipping, if always rested or always played.
type target struct{ rested, played float64 }

// withDecay returns a factor's parameters. The drift (1 − d)·level leads to a level.
func (t target) withDecay(d float64) [perFactor]float64 {
	const leastPull = 0.02 // or a factor that never forgets would have no drift
	pull := max(1-d, leastPull)
	return [perFactor]float64{decay: d, atRest: pull * t.rested, whenPlayed: pull * t.played}
}
