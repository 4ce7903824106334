// Ducb is discounted UCB (Kocsis and Szepesvári, 2006; Garivier and Moulines, 2011).
package main

import (
	"math"

	"cobrah/sdk"
)

// ducb counts an outcome from k rounds ago with weight discountᵏ.
type ducb struct {
	*sdk.Run
	discount, rounds    float64
	plays, total, index []float64
}

func newDUCB(run *sdk.Run) sdk.Policy {
	discount := run.Options.Float("discount")
	if discount == 0 {
		discount = 1 - 1/(4*math.Sqrt(float64(run.Horizon)))
	}
	return &ducb{Run: run, discount: discount,
		plays: make([]float64, run.Arms), total: make([]float64, run.Arms), index: make([]float64, run.Arms)}
}

// Scores is cucb's mean + √(ξ ln t / n), with t, n and the mean all discounted.
func (d *ducb) Scores(int) []float64 {
	width := d.Options.Float("xi") * math.Log(d.rounds+1)
	for arm, n := range d.plays {
		d.index[arm] = math.Inf(1)
		if n > 0 {
			d.index[arm] = d.total[arm]/n + math.Sqrt(width/n)
		}
	}
	return d.index
}

func (d *ducb) Select(t int) []int { return d.Top(d.Scores(t)) }

func (d *ducb) Observe(round sdk.Round) {
	d.rounds = d.discount*d.rounds + 1
	for arm := range d.plays {
		d.plays[arm] *= d.discount
		d.total[arm] *= d.discount
	}
	for _, o := range round.Outcomes {
		if o.Played {
			d.plays[o.Arm]++
			d.total[o.Arm] += o.Value
		}
	}
}

func main() {
	sdk.PolicyPlugin{
		Name: "ducb", Version: sdk.Version, Light: true, Roster: true,
		Help: "discounted UCB: as cucb, with old outcomes counting less and less",
		Options: []sdk.Option{
			{Name: "discount", Default: 0.0, Min: new(0.0), Max: new(1.0), Help: "the weight kept each round; 0 is 1 − 1/(4√horizon)"},
			{Name: "xi", Default: 0.5, Min: new(0.0), Help: "ξ, the factor under the bonus's root; cucb has 1.5"},
			sdk.Ties(), sdk.SkipEnrolled(),
		},
		New: newDUCB,
	}.Serve()
}
