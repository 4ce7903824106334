package problem

import (
	"math"
	"reflect"
	"testing"
)

func TestTheoreticalRadiusFollowsThePapersConstants(t *testing.T) {
	// c_f = 8·√2·√π + 48·√2·2^⅓·√3·√(3π) = 20.0530 + 454.7745 on the unit box.
	unit := Interval{0, 1}
	got := Radius{Exploration: 1, Theory: true, Lp: 3, Sigma: 0.5}.Region([]Interval{unit, unit, unit}, 25, 4, 1)
	want := (474.8275/4 + 1.5*math.Sqrt2) * 4 * 5
	if math.Abs(got.Limit-want) > 0.01 || got.HasLobes() {
		t.Errorf("the region is %+v, want a limit of %.3f and no κ", got, want)
	}
}

func TestTunedRadiusHasLobesUnlessNothingIsKnownOfTheta(t *testing.T) {
	radius := Radius{Exploration: 0.5, Eta: 1}
	if got := radius.Region(nil, 9, 4, 16); got != (Region{Limit: 1.5, Kappa: 0.25}) {
		t.Errorf("the region is %+v", got)
	}
	if got := (Radius{Eta: 1}).Region(nil, 9, 4, 1e-320); got != (Region{Kappa: math.Inf(1)}) {
		t.Errorf("with no exploration and next to no information, the region is %+v", got)
	}
}

func TestClipProjectsOntoTheUnitInterval(t *testing.T) {
	for _, v := range []float64{math.Inf(-1), -2, -1e-300, 0, 1e-300, 0.3, 1, 1 + 1e-15, math.Inf(1)} {
		if got, want := Clip(v), min(max(v, 0), 1); got != want {
			t.Errorf("Clip(%v) = %v", v, got)
		}
	}
}

func TestARestartKeepsTheRoundAndNothingElse(t *testing.T) {
	all := make(Histories, 1)
	all.Observe(0, 1)
	all.Advance([]int{0})
	all.Restart(0)
	if h := all[0]; len(h.Played)+len(h.Rounds)+len(h.Outcomes) != 0 || h.LogT() != math.Log(2) {
		t.Errorf("the history is %+v", h)
	}
}

func TestStartsAreTheLowestPointsThatAreNotNeighbours(t *testing.T) {
	samples := Grid([]Interval{{Min: 0, Max: 5}, Exactly(7)}, 6)
	for i, value := range []float64{2, 1, 3, 1, 5, 4} {
		samples[i].Value = value
	}
	got := BestApart(RankByValue(samples), 3)
	if want := [][]float64{{1, 7}, {5, 7}}; !reflect.DeepEqual(got, want) {
		t.Errorf("the starts are %v, want %v", got, want)
	}
}
