// Swucb is combinatorial UCB over a sliding window (Chen, Wang, Zhao and Zheng, 2021).
package main

import (
	"math"

	"cobrah/sdk"
)

type swucb struct {
	*sdk.Run
	window              int
	recent              [][]sdk.Outcome // the played outcomes of each round in the window
	plays, total, index []float64
}

func newSWUCB(run *sdk.Run) sdk.Policy {
	window := run.Options.Int("window")
	if window == 0 {
		window = max(1, int(math.Round(math.Cbrt(float64(run.Arms)/float64(run.Budget)))))
	}
	return &swucb{Run: run, window: window,
		plays: make([]float64, run.Arms), total: make([]float64, run.Arms), index: make([]float64, run.Arms)}
}

// Scores is min(1, mean + √(1.5 ln T / n)) over the window, and 1 where n = 0.
func (s *swucb) Scores(int) []float64 {
	width := 1.5 * math.Log(float64(s.Horizon))
	for arm, n := range s.plays {
		s.index[arm] = 1
		if n > 0 {
			s.index[arm] = min(1, s.total[arm]/n+math.Sqrt(width/n))
		}
	}
	return s.index
}

func (s *swucb) Select(t int) []int { return s.Top(s.Scores(t)) }

func (s *swucb) Observe(round sdk.Round) {
	var played []sdk.Outcome
	if len(s.recent) == s.window {
		for _, o := range s.recent[0] {
			s.plays[o.Arm]--
			s.total[o.Arm] -= o.Value
		}
		played, s.recent = s.recent[0][:0], s.recent[1:]
	}
	for _, o := range round.Outcomes {
		if o.Played {
			s.plays[o.Arm]++
			s.total[o.Arm] += o.Value
			played = append(played, o)
		}
	}
	s.recent = append(s.recent, played)
}

func main() {
	sdk.PolicyPlugin{
		Name: "swucb", Version: sdk.Version, Light: true, Roster: true,
		Help: "sliding-window UCB: as cucb, over the last few rounds only",
		Options: []sdk.Option{
			{Name: "window", Default: 0, Min: new(0.0), Help: "rounds remembered; 0 is the paper's, the cube root of arms / budget"},
			sdk.Ties(), sdk.SkipEnrolled(),
		},
		New: newSWUCB,
	}.Serve()
}
