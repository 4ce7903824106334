package bridge

import (
	"cmp"
	"fmt"
	"path/filepath"

	"cobrah/internal/limit"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
	"cobrah/sdk"
)

type inspectRequest struct {
	Call    string      `json:"call"`
	Options sdk.Options `json:"options"`
}

// inspectAnswer is what problem some options give. The host checks its values.
type inspectAnswer struct {
	Arms             uint32
	FullFeedback     bool `json:"full_feedback"`
	Model, Objective string
	OutcomeRange     list[number] `json:"outcome_range"`
	Actions          []struct {
		Name string
		Cost uint32
	}
	States uint32

	HasOracle         bool `json:"has_oracle"`
	HasBound          bool `json:"has_bound"`
	HostSolves        bool `json:"host_solves"`
	OracleIgnoresSeed bool `json:"oracle_ignores_seed"`
	BoundIgnoresSeed  bool `json:"bound_ignores_seed"`
	PaysAtRest        bool `json:"pays_at_rest"`
	HasOutcomeTotals  bool `json:"has_outcome_totals"`

	Oracle, Note     string
	IDs, Warn, Files list[string]
	Headcount        *pb.Headcount
	ArmBytes         uint32 `json:"arm_bytes"`
}

// problem is an environment with its options set.
type problem struct {
	inspectAnswer
	options sdk.Options
	setting *pb.Setting
	shape   shape
	inputs  []string // the absolute paths of its files
}

func inspect(program *program, options sdk.Options) (*problem, error) {
	p := &problem{options: options}
	// The number of arms is not yet known, and each may have an id.
	err := program.ask("inspect", inspectRequest{Call: "inspect", Options: options}, limit.Arms, &p.inspectAnswer)
	if err != nil {
		return nil, err
	}
	if p.Arms == 0 {
		return nil, lacks("inspect", "arms")
	}

	p.setting = &pb.Setting{
		Arms:         p.Arms,
		FullFeedback: p.FullFeedback,
		Model:        p.Model,
		Objective:    cmp.Or(p.Objective, "sum"),
	}
	if ends := floats(p.OutcomeRange); p.OutcomeRange != nil {
		if len(ends) != 2 {
			return nil, fmt.Errorf("outcome_range is %v; it must be the least and the greatest outcome", ends)
		}
		p.setting.OutcomeRange = &pb.Range{Minimum: ends[0], Maximum: ends[1]}
	}
	for _, own := range p.Actions {
		p.setting.Actions = append(p.setting.Actions, &pb.Action{Name: own.Name, Cost: own.Cost})
	}

	p.shape.arms = int(p.Arms)
	for _, own := range wire.Actions(p.setting) {
		p.shape.actions = append(p.shape.actions, sdk.Action{Name: own.Name, Cost: int(own.Cost)})
	}
	for _, file := range p.Files {
		path, err := filepath.Abs(file)
		if err != nil {
			return nil, err
		}
		p.inputs = append(p.inputs, path)
	}
	return p, nil
}

func (p *problem) message() *pb.InspectResponse {
	return &pb.InspectResponse{
		Setting:           p.setting,
		Oracle:            p.Oracle,
		Note:              p.Note,
		HasBound:          p.HasBound,
		OracleIgnoresSeed: p.OracleIgnoresSeed,
		BoundIgnoresSeed:  p.BoundIgnoresSeed,
		PaysAtRest:        p.PaysAtRest,
		States:            p.States,
		Ids:               p.IDs,
		Warnings:          p.Warn,
		Headcount:         p.Headcount,
		ArmBytes:          p.ArmBytes,
		HostSolves:        p.HostSolves,
	}
}

// columnsPerArm is room in an answer for features, parameters and context, beyond the base that any line has.
const columnsPerArm = 100

// answerSize returns the size of the longest answer about a run, in the plays that lineLimit counts.
// A play stands for two numbers.
func (p *problem) answerSize() int {
	states := float64(p.States)
	chain := float64(len(p.shape.actions)) * states * (states + 1)
	numbers := float64(p.Arms) * (columnsPerArm + chain)
	return int(min(numbers/2, wire.MaxMessage/lineBytesPerPlay))
}
