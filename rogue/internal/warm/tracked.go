package warm

import (
	"math"

	"cobrah/rogue/internal/problem"
)

// sameState is the distance at which two tracked points have met.
const sameState = 1e-9

// trackedPoint is a point of the last scan, followed since then without its outcomes' means.
type trackedPoint struct {
	point  []float64
	lobe   float64 // in which it lay then, or noLobe
	theta  float64
	state  []float64
	coming float64 // the mean in the coming round
}

// trackedPoints tell, between scans, how high the mean can be, and where the searches have missed a maximum.
type trackedPoints struct {
	points []trackedPoint
	rounds int // how many they have been through
}

// track takes over the points of a scan of so many rounds.
func track(scan *gridScan, rounds int) trackedPoints {
	points := make([]trackedPoint, len(scan.grid))
	for i := range points {
		t := &scan.trajectories[i]
		points[i] = trackedPoint{point: scan.grid[i].Point, theta: t.theta, state: t.state}
	}
	return trackedPoints{points: points, rounds: rounds}
}

// catchUp brings the points up to the coming round. It returns the highest mean of all, and the
// highest point that lay in the region, if any did. Of neighbours that have met, one is kept.
func (t *trackedPoints) catchUp(h *problem.History) (highest float64, inside *trackedPoint) {
	highest = math.Inf(-1)
	kept := t.points[:0]
	for _, p := range t.points {
		for _, played := range h.Played[t.rounds:] {
			h.Model.Next(p.theta, p.state, played)
		}

		if len(kept) > 0 {
			last := &kept[len(kept)-1]
			if last.theta == p.theta && !apart(last.state, p.state, sameState) {
				if last.lobe == noLobe {
					last.point, last.lobe = p.point, p.lobe
				}
				continue
			}
		}

		p.coming = h.Model.Mean(p.theta, p.state)
		highest = max(highest, p.coming)
		kept = append(kept, p)
	}
	t.points = kept
	t.rounds = len(h.Played)

	for i := range kept {
		p := &kept[i]
		if p.lobe != noLobe && (inside == nil || p.coming > inside.coming) {
			inside = p
		}
	}
	return highest, inside
}
