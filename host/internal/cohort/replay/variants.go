package replay

import (
	"slices"

	"google.golang.org/protobuf/proto"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/splitmix"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Variant is one of several runs that see the same log, and differ only in their seed and in who may be chosen.
// A policy that reads rosters plays them as one batch, and so in one process.
type Variant struct {
	Seed     int64
	Eligible func(p *history.Person, round int) bool
}

// variants is a view that is told to each of its replay's variants. It is a session.Source.
type variants struct {
	*view
	// The longest lists of a round's feedback keep their room for the next round.
	observed []uint32
	outcomes []float64
}

// runs returns one run's start for each variant.
func (v *variants) runs(one *pb.PolicyRun) (runs []*pb.PolicyRun) {
	for _, variant := range v.Variants {
		run := proto.CloneOf(one)
		run.Seed = splitmix.Seed(variant.Seed, "policy", 1)
		runs = append(runs, run)
	}
	return runs
}

func (v *variants) Opening() *pb.SimulateResponse { return v.forEach(v.view.Opening(), 1) }

func (v *variants) Step(step *pb.Step) (*pb.SimulateResponse, error) {
	one, err := v.view.Step(step)
	if err != nil || int(step.Round) == v.To {
		return one, err
	}
	return v.forEach(one, int(step.Round)+1), nil
}

// forEach repeats what one run is told before a round. A batch's message has its runs' lists one after another,
// which is what merging makes of them.
func (v *variants) forEach(one *pb.SimulateResponse, round int) *pb.SimulateResponse {
	all := &pb.SimulateResponse{}
	if feedback := one.Feedback; feedback != nil && feedback.Observed != nil {
		v.observed = slices.Grow(v.observed, len(v.Variants)*len(feedback.Observed.Arms))
		v.outcomes = slices.Grow(v.outcomes, len(v.Variants)*len(feedback.Outcomes))
		all.Feedback = &pb.Feedback{Observed: &pb.ArmSets{Arms: v.observed}, Outcomes: v.outcomes}
	}
	for _, variant := range v.Variants {
		if round >= v.From {
			one.Unavailable = oneSet(v.away(variant.Eligible, round))
		}
		proto.Merge(all, one)
	}
	return all
}

// choices parts a batch's answer into each variant's choice, which has no scores.
func (v *variants) choices(round int, answer *pb.PlayResponse, take func(Choice)) {
	arms, actions := answer.Chosen.Arms, answer.Chosen.Actions
	for _, size := range answer.Chosen.Sizes {
		own := &pb.ArmSets{Arms: wire.Cut(&arms, size)}
		if len(actions) > 0 {
			own.Actions = wire.Cut(&actions, size)
		}
		take(v.choice(round, &pb.PlayResponse{Chosen: own}))
	}
}
