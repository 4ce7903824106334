package sdk

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"cobrah/internal/splitmix"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// policyServer serves a PolicyPlugin as the PolicyService.
type policyServer struct {
	pb.UnimplementedPolicyServiceServer
	plugin PolicyPlugin
}

func (s policyServer) Describe(context.Context, *pb.PolicyServiceDescribeRequest) (*pb.PolicyServiceDescribeResponse, error) {
	p := s.plugin
	about, err := describe(p.Name, p.Version, p.Help, p.Options)
	if err == nil {
		about.Sources = append(about.Sources, p.Sources...)
	}
	return &pb.PolicyServiceDescribeResponse{
		About: about, Models: p.Models, Objectives: p.Objectives, NeedsFullFeedback: p.NeedsFullFeedback, Light: p.Light, Roster: p.Roster,
	}, err
}

func (s policyServer) Play(stream pb.PolicyService_PlayServer) error {
	batch := policyBatch{plugin: s.plugin}
	return answer(stream, func(request *pb.PlayRequest) (*pb.PlayResponse, *pb.Failure) {
		var response *pb.PlayResponse
		if start := request.GetStart(); start != nil {
			response = batch.start(start)
		} else {
			response = batch.turn(request.GetTurn())
		}
		return response, response.Failure
	})
}

// policyBatch is the policies of one stream.
type policyBatch struct {
	plugin   PolicyPlugin
	runs     []*Run
	policies []Policy
	round    Round
	chosen   pb.ArmSets
	reports  reports
}

func (b *policyBatch) start(start *pb.PolicyStart) *pb.PlayResponse {
	setting := start.GetSetting()
	return &pb.PlayResponse{Failure: forEachRun(len(start.Runs), func(i int) {
		known := start.Runs[i].GetKnowledge()
		run := &Run{
			Setting: Setting{int(setting.GetArms()), setting.GetFullFeedback(), setting.GetModel(), setting.GetObjective()},
			Known:   Knowledge{readColumns(known.GetModel()), readColumns(known.GetObjective())},
			Budget:  int(start.Budget),
			Horizon: int(start.Horizon),
			Options: readOptions(start.Options),
			Rand:    splitmix.Rand(start.Runs[i].Seed),
			Chains:  readChains(known.GetChains()),
			States:  wire.Ints(nil, known.GetChains().GetFirstStates()),
			joined:  start.Runs[i].Joined,
			reports: &b.reports,
		}
		if b.reports.run = i; run.Objective == "enrollment" {
			run.enrolled = make([]bool, run.Arms)
		}
		b.runs, b.policies = append(b.runs, run), append(b.policies, b.plugin.New(run))
	})}
}

func (b *policyBatch) turn(turn *pb.Turn) *pb.PlayResponse {
	t, feedback := int(turn.GetRound()), turn.GetFeedback()
	seen := cmp.Or(feedback.GetObserved(), feedback.GetPlayed())
	played, observed, outcomes := feedback.GetPlayed().GetArms(), seen.GetArms(), feedback.GetOutcomes()
	states, away := feedback.GetStates(), turn.GetUnavailable().GetArms()
	wire.Clear(&b.chosen)
	var scores []float64
	var round uint32 // at work
	failure := forEachRun(len(b.runs), func(i int) {
		run, policy := b.runs[i], b.policies[i]
		b.reports.run, b.reports.ofFeedback = i, true
		if run.away = nil; turn.Unavailable != nil {
			run.away = make([]bool, run.Arms)
			for _, arm := range wire.Cut(&away, turn.Unavailable.Sizes[i]) {
				run.away[arm] = true
			}
		}
		if feedback != nil {
			n := seen.Sizes[i]
			b.round.fill(t-1, wire.Cut(&played, feedback.Played.Sizes[i]), wire.Cut(&observed, n), wire.Cut(&outcomes, n))
			run.noteEnrolled(b.round.Outcomes)
			run.noteStates(&states, b.round.Played)
			round = turn.Round - 1
			policy.Observe(b.round)
		}
		if round, b.reports.ofFeedback = turn.Round, false; turn.ObserveOnly {
			return
		}
		arms := policy.Select(t)
		checkArms(arms, run.Arms)
		wire.Add(&b.chosen, arms)
		if scorer, ok := policy.(Scorer); ok && turn.WantScores {
			if own := scorer.Scores(t); own != nil {
				checkScores(own, run.Arms)
				scores = append(scores, own...)
			}
		}
	})
	if failure != nil {
		failure.Round = round
	}
	metrics := b.reports.take()
	if failure != nil || turn.ObserveOnly {
		return &pb.PlayResponse{Failure: failure}
	}
	return &pb.PlayResponse{Chosen: &b.chosen, Scores: scores, Metrics: metrics}
}

func (r *Round) fill(t int, played, observed []uint32, outcomes []float64) {
	r.T, r.Played = t, wire.Ints(r.Played, played)
	seen := r.Outcomes[:0]
	for i, arm := range observed {
		for len(played) > 0 && played[0] < arm {
			played = played[1:]
		}
		seen = append(seen, Outcome{int(arm), outcomes[i], len(played) > 0 && played[0] == arm})
	}
	r.Outcomes = seen
}

func (r *Run) noteEnrolled(outcomes []Outcome) {
	if r.enrolled == nil {
		return
	}
	clear(r.enrolled)
	for _, o := range outcomes {
		r.enrolled[o.Arm] = o.Value == 1
	}
}

// checkArms catches numbers that would wrap round to valid arms on the wire.
func checkArms(arms []int, n int) {
	for _, arm := range arms {
		if arm < 0 || arm >= n {
			panic(fmt.Sprintf("arm %d is out of range: arms are numbered 0 to %d", arm, n-1))
		}
	}
}

func checkScores(scores []float64, arms int) {
	if len(scores) != arms {
		panic(fmt.Sprintf("%d scores for %d arms", len(scores), arms))
	}
	for arm, score := range scores {
		if math.IsNaN(score) {
			panic(fmt.Sprintf("the score of arm %d is NaN", arm))
		}
	}
}

func readColumns(columns map[string]*pb.Column) map[string][]float64 {
	values := make(map[string][]float64, len(columns))
	for name, column := range columns {
		values[name] = column.GetValues()
	}
	return values
}
