package warm

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

var square = []interval{{Min: -1, Max: 1}, {Min: -1, Max: 1}}

func TestMinimizeSlidesAlongAWall(t *testing.T) {
	var p quadraticProgram
	p.load([]float64{2, 1, 1, 2}, square)
	p.minimize([]float64{-6, 0}) // without the box, the minimum is (4, −2)
	if !floats.EqualApprox(p.x, []float64{1, -0.5}, 1e-4) {
		t.Errorf("the minimum is %v, want (1, −0.5)", p.x)
	}
}

// disc is the constraint |x − (centre, 0)|² ≤ radius², where H = 2I.
func disc(centre, radius float64) *linear {
	return &linear{value: centre*centre - radius*radius, gradient: []float64{-2 * centre, 0}}
}

func TestMaximizeFindsTheTopOfTwoDiscs(t *testing.T) {
	for name, c := range map[string]struct {
		first, second *linear
		x             []float64
		multiplier    float64
	}{
		"the first binds":  {disc(0, 0.5), disc(0, 3), []float64{0, 0.5}, 1},
		"the second binds": {disc(0, 3), disc(0.1, 0.25), []float64{0.1, 0.25}, 2},
		"both bind":        {disc(-0.3, 0.5), disc(0.3, 0.5), []float64{0, 0.4}, 1.25},
		"the box binds":    {disc(0, 3), disc(0, 3), []float64{0, 1}, 0},
		"none is feasible": {disc(5, 1), disc(5, 1), []float64{1, 0}, math.Inf(1)},
	} {
		var p quadraticProgram
		p.load([]float64{2, 0, 0, 2}, square)
		multiplier := p.maximize([]float64{0, 1}, c.first, c.second)
		if !floats.EqualApprox(append(p.x, multiplier), append(c.x, c.multiplier), 1e-3) {
			t.Errorf("%s: x is %v with the multiplier %v, want %v and %v", name, p.x, multiplier, c.x, c.multiplier)
		}
	}
}
