//go:build long

package fit

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/formats/armsfile"
	"cobrah/rogue"
)

// laterLoss scores arms with the simulator's own model, not the fit's.
func laterLoss(arms []armsfile.Row, log *history.Log, feedback history.Feedback, after int) float64 {
	var total, n float64
	models := rogue.Arms(armsfile.Known(arms, 1))
	for i, p := range log.People {
		x := rogue.State{B: arms[i].B0, A: arms[i].A0}
		for j, e := range p.Events {
			if mean := models[i].Mean(arms[i].Theta, x); int(e.Round) > after && p.Informative(j, feedback) {
				n++
				if !e.Success {
					mean = 1 - mean
				}
				total -= math.Log(mean)
			}
			x = models[i].Next(x, e.Played())
		}
	}
	return total / n
}

func TestLongLogsPredictNearlyAsWellAsTheTruth(t *testing.T) {
	for _, c := range []struct {
		cohort, method string
		feedback       history.Feedback
		rate           float64
	}{
		{"cohort-378", "pooled", history.Enrollment, 0.3}, {"cohort-378", "grid", history.Enrollment, 0.3},
		{"cohort-378", "pooled", history.SemiBandit, 0.5}, {"synthetic-100", "pooled", history.SemiBandit, 0.4},
		{"slow-100", "pooled", history.SemiBandit, 0.2}, {"slow-100", "pooled", history.Full, 0.2},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			arms := cohort(t, c.cohort, 16)
			log := simulate(arms, 2500, c.rate, c.feedback == history.Enrollment)
			r := mustFit(t, log, Settings{"rogue", c.method, c.feedback, 1000})
			got := laterLoss(r.Cohort.Arms, log, c.feedback, 1500)
			truth := laterLoss(arms, log, c.feedback, 1500)
			t.Logf("%s dynamics: %.4f above the truth, shrunk rates %.4f", r.Dynamics, got-truth, r.Unseen.Rates-truth)
			if got-truth > 0.01 || !r.DynamicsHelp() {
				t.Errorf("log-loss %.4f against the truth's %.4f; dynamics help: %v", got, truth, r.DynamicsHelp())
			}
			if math.Abs(got-r.Unseen.Arms) > 1e-9 {
				t.Errorf("the fit reports a log-loss of %v, but its arms give %v", r.Unseen.Arms, got)
			}
		})
	}
}

// So many people have each width of prior tried on a fifth of them first.
func TestLongManyPeopleGetThePriorWidthThatTheyNeed(t *testing.T) {
	for want, arms := range map[string][]armsfile.Row{"personal": slices.Repeat(cohort(t, "cohort-378", 250), 2), "shared": drifting(500, 0.01)} {
		r := mustFit(t, simulate(arms, 200, 0.3, false), Settings{"rogue", "pooled", history.Full, 0})
		if r.Dynamics != want || !clearlyPositive(r.Unseen.Gain) {
			t.Errorf("dynamics are %s, want %s; they gain %v a person", r.Dynamics, want, r.Unseen.Gain.Mean())
		}
		// The shared fatigue is so slow that everyone declines alike, which a trend foretells as well.
		if r.DynamicsHelp() != (want == "personal") {
			t.Errorf("%s dynamics help: %v", want, r.DynamicsHelp())
		}
	}
}
