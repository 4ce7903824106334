package runner

import (
	"cmp"
	"context"
	"fmt"

	"github.com/dustin/go-humanize"

	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/internal/machine"
)

// These are measured peaks, garbage included. TestLongMemoryIsEstimated compares the estimate with real runs.
const (
	// usualArmBytes is for an environment that does not say what an arm takes, with the messages about it.
	usualArmBytes = 700
	// A policy's process takes between these for each arm, as the bundled cucb and adaptive do.
	lightPolicyArmBytes = 300
	heavyPolicyArmBytes = 2500
	// recordCopies are alive as a record is saved: itself, its encoding, and that compressed.
	recordCopies = 3
)

// need is an estimate of the bytes that one run takes.
type need struct {
	host                     int // the record, and the environment, which is in the host if it is bundled
	lightPolicy, heavyPolicy int
}

func needOf(p *plan.Plan, s results.Series) need {
	arms := s.Environment.Arms
	environment := arms * cmp.Or(p.ArmBytes[s.Environment.Key], usualArmBytes)
	n := need{host: environment + recordCopies*recordBytes(s)}
	if s.Policy != nil {
		n.lightPolicy = arms * lightPolicyArmBytes
		n.heavyPolicy = max(arms*heavyPolicyArmBytes, environment) // it may be told all that the environment holds
	}
	return n
}

// share returns the part of the room that a run is given while others may be at work. It allows for a heavy policy.
func (n need) share(room machine.Memory) float64 {
	own := float64(n.host) / float64(room.Own)
	together := float64(n.host+n.heavyPolicy) / float64(room.Together)
	return min(1, max(own, together))
}

// roomParts divides the room finely enough that rounding a share does not matter.
const roomParts = 1 << 20

// reserve waits until a share of the room is free, and holds it until release is called.
func (r *runner) reserve(ctx context.Context, share float64) (release func(), err error) {
	parts := int64(min(1, share) * roomParts)
	if err := r.free.Acquire(ctx, parts); err != nil {
		return nil, err
	}
	return func() { r.free.Release(parts) }, nil
}

// Fit returns an error if a run of a series cannot fit, even alone and with a light policy.
func Fit(p *plan.Plan, s results.Series, room machine.Memory) error {
	n := needOf(p, s)
	switch {
	case n.host+n.lightPolicy > room.Together:
		return tooLarge(s, n.host+n.lightPolicy, room.Together, "there is")
	case n.host > room.Own:
		return tooLarge(s, n.host, room.Own, "ulimit leaves")
	}
	return nil
}

func tooLarge(s results.Series, needed, room int, whence string) error {
	e := s.Environment
	return fmt.Errorf("a run of %s, with %d arms and %d rounds, needs about %s of memory, and %s %s; "+
		"make it smaller, or overrule this with --memory",
		e.Name, e.Arms, e.Horizon, humanize.Bytes(uint64(needed)), whence, humanize.Bytes(uint64(room)))
}
