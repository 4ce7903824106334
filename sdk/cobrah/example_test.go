package cobrah_test

import (
	"fmt"
	"math"

	"cobrah/rogue"
	"cobrah/sdk"
	"cobrah/sdk/cobrah"
)

// customer spends about θ times their interest, which an offer halves.
type customer struct{ rogue.Gaussian }

func (customer) Box() []rogue.Interval { return []rogue.Interval{{Max: 10}, {Min: 1, Max: 1}} }

func (customer) Next(_ float64, interest []float64, offered bool) {
	if offered {
		interest[0] /= 2
	} else {
		interest[0] = math.Min(1, interest[0]+0.25)
	}
}

func (customer) Mean(theta float64, interest []float64) float64 { return theta * interest[0] }

// COBRAH for a model of your own. In a plugin, New would return the policy.
func Example() {
	run := &sdk.Run{
		Setting: sdk.Setting{Arms: 2}, Budget: 1,
		Options: sdk.Options{"radius": "tuned", "eta": 1.0, "exploration": 1.0, "ties": "first"},
	}
	models := []rogue.Model{customer{rogue.Gaussian{Sigma: 1}}, customer{rogue.Gaussian{Sigma: 1}}}
	policy := cobrah.SemiBandit(run, rogue.NewModelEstimator(models, cobrah.Radius(run.Options)))

	for i, spent := range []float64{6, 3} {
		arms := policy.Select(i + 1)
		policy.Observe(sdk.Round{T: i + 1, Played: arms, Outcomes: []sdk.Outcome{{Arm: arms[0], Value: spent, Played: true}}})
	}
	// Each θ may be (ln 3)^¼ above what was spent, and interest is now ¾ and ½.
	fmt.Printf("%.2f %v\n", policy.(sdk.Scorer).Scores(3), policy.Select(3))
	// Output: [5.27 2.01] [0]
}
