package fit

import (
	"math"
	"math/rand/v2"
	"testing"

	"cobrah/host/internal/cohort/history"
)

func TestTraceGivesTheLossAndItsGradient(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, steps := range newSubjects(simulate(drifting(50, 0.1), 40, 0.4, false), history.SemiBandit).steps {
		p := starts[rng.IntN(len(starts))]
		for i := range p {
			p[i] -= 0.05 * rng.Float64()
		}
		var trace trace
		var q quadratic
		trace.follow(&p, steps)
		if trace.at(p[theta], &q); math.Abs(q.value-p.loss(steps, 0)) > 1e-9 {
			t.Fatalf("the loss is %v, want %v", q.value, p.loss(steps, 0))
		}
		for i, got := range q.gradient {
			moved := p
			moved[i] += 1e-8
			if want := (moved.loss(steps, 0) - p.loss(steps, 0)) / 1e-8; math.Abs(got-want) > 1e-3*(1+math.Abs(want)) {
				t.Fatalf("the derivative by parameter %d is %v, want %v", i, got, want)
			}
		}
	}
}
