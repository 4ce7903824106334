package fit

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// drawPerson returns the played rounds of 40, each with an outcome.
func drawPerson(rng *rand.Rand) (records series) {
	for round := range int32(40) {
		if rng.Float64() < 0.4 {
			outcome := float64(rng.IntN(2))
			records = append(records, record{round: round + 1, played: true, informative: true, outcome: outcome})
		}
	}
	return records
}

func TestATrajectoryGivesTheLossAndItsGradient(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		records := drawPerson(rng)
		p := startingDynamics[rng.IntN(len(startingDynamics))]
		for i := range p {
			p[i] -= 0.05 * rng.Float64()
		}
		var states trajectory
		var q quadratic
		states.follow(&p, records)
		states.lossAndDerivatives(p[theta], &q)

		loss := totalLoss(p.forecasts(records, 0))
		if math.Abs(q.value-loss) > 1e-9 {
			t.Fatalf("the loss is %v, want %v", q.value, loss)
		}
		for i, got := range q.gradient {
			moved := p
			moved[i] += 1e-8
			want := (totalLoss(moved.forecasts(records, 0)) - loss) / 1e-8
			if math.Abs(got-want) > 1e-3*(1+math.Abs(want)) {
				t.Fatalf("the derivative by parameter %d is %v, want %v", i, got, want)
			}
		}
	}
}

func TestQuadratureMatchesAFineSum(t *testing.T) {
	const deviation, step = 1.5, 0.01
	records := drawPerson(rand.New(rand.NewPCG(2, 2)))
	p := startingDynamics[0]
	var post thetaPosterior
	post.update(&p, deviation, records, 0)

	var evidence, moment float64
	for p[theta] = -8; p[theta] < 8; p[theta] += step {
		z := p[theta] / deviation
		mass := step * math.Exp(-totalLoss(p.forecasts(records, 0))-z*z/2) / (deviation * math.Sqrt(2*math.Pi))
		evidence += mass
		moment += mass * p[theta]
	}
	if math.Abs(post.logEvidence-math.Log(evidence)) > 1e-4 || math.Abs(post.mean-moment/evidence) > 1e-4 {
		t.Errorf("ln of the evidence is %v and the mean %v, want %v and %v",
			post.logEvidence, post.mean, math.Log(evidence), moment/evidence)
	}
}

func TestLevenbergMarquardtKeepsDecaysInTheirRange(t *testing.T) {
	bowl := normalPrior{mean: parameters{3, 2, 1, 1, -1, 1, 1}, deviation: parameters{1, 1, 1, 1, 1, 1, 1}}
	got, _ := levenbergMarquardt(vaguePrior.mean, 40, 1e-12, func(p *parameters, q *quadratic) {
		*q = quadratic{}
		q.addPrior(&bowl, p)
	})
	for i, want := range (parameters{3, 1, 1, 1, 0, 1, 1}) {
		if math.Abs(got[i]-want) > 1e-6 {
			t.Errorf("parameter %d is %v, want %v", i, got[i], want)
		}
	}
}

func TestSoftplusSumSurvivesAProductThatWouldOverflow(t *testing.T) {
	ones := slices.Repeat([]float64{1}, 2000)
	if got := softplusSum(math.E-1, ones, ones); math.Abs(got-2000) > 1e-9 {
		t.Errorf("the sum is %v, want 2000", got)
	}
}
