package sdk

import (
	"context"
	"fmt"

	"cobrah/internal/serve"
	"cobrah/internal/splitmix"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// policyServer serves a PolicyPlugin as the PolicyService.
type policyServer struct {
	pb.UnimplementedPolicyServiceServer
	plugin PolicyPlugin
}

func (s policyServer) Describe(
	context.Context, *pb.PolicyServiceDescribeRequest,
) (*pb.PolicyServiceDescribeResponse, error) {
	p := s.plugin
	about, err := describe(p.Name, p.Version, p.Help, p.Options)
	if err != nil {
		return nil, err
	}
	about.Sources = append(about.Sources, p.Sources...)
	about.Interpreter = p.Interpreter
	return &pb.PolicyServiceDescribeResponse{
		About:             about,
		Models:            p.Models,
		Objectives:        p.Objectives,
		NeedsFullFeedback: p.NeedsFullFeedback,
		Light:             p.Light,
		Roster:            p.Roster,
		ChoosesActions:    p.NewChooser != nil,
		Trains:            p.Train != nil,
	}, nil
}

func (s policyServer) Play(stream pb.PolicyService_PlayServer) error {
	batch := policyBatch{plugin: s.plugin}
	return serve.Answer(stream, func(request *pb.PlayRequest) (*pb.PlayResponse, *pb.Failure) {
		response := batch.reply(request)
		return response, response.Failure
	})
}

// policyBatch answers the requests of one Play stream. It has a policy for each run of the batch.
type policyBatch struct {
	plugin   PolicyPlugin
	runs     []*Run
	policies []Chooser
	reports  reports

	// These are refilled for each run or round, so that a round allocates little.
	round  Round
	chosen pb.ArmSets
}

func (b *policyBatch) reply(request *pb.PlayRequest) *pb.PlayResponse {
	if start := request.GetStart(); start != nil {
		return b.start(start)
	}
	return b.turn(request.GetTurn())
}

func (b *policyBatch) start(start *pb.PolicyStart) *pb.PlayResponse {
	failure := forEachRun(len(start.Runs), func(i int) {
		b.reports.run = i
		run := newRun(start, start.Runs[i])
		run.reports = &b.reports
		b.runs = append(b.runs, run)
		b.policies = append(b.policies, b.plugin.limitWaits(run, b.plugin.newChooser(run)))
	})
	return &pb.PlayResponse{Failure: failure, Warnings: b.reports.takeWarnings()}
}

func (p PolicyPlugin) newChooser(run *Run) Chooser {
	if p.NewChooser != nil {
		return p.NewChooser(run)
	}
	return onePlayChooser{p.New(run)}
}

func newRun(start *pb.PolicyStart, own *pb.PolicyRun) *Run {
	setting := start.GetSetting()
	known := own.GetKnowledge()
	run := &Run{
		Setting: readSetting(setting),
		Known:   Knowledge{Model: readColumns(known.GetModel()), Objective: readColumns(known.GetObjective())},
		Budget:  int(start.Budget),
		Horizon: int(start.Horizon),
		Options: readOptions(start.Options),
		Rand:    splitmix.Rand(own.Seed),
		Actions: readActions(setting),
		States:  wire.Ints(nil, known.GetChains().GetFirstStates()),

		Features:     readColumns(known.GetFeatures()),
		OutcomeRange: readRange(setting.GetOutcomeRange()),
		Trained:      own.Trained,
		joined:       own.Joined,
	}
	run.Chains, run.ActionChains = readChains(known.GetChains(), len(run.Actions))
	if run.Objective == "enrollment" {
		run.enrolled = make([]bool, run.Arms)
	}
	return run
}

func readSetting(setting *pb.Setting) Setting {
	return Setting{
		Arms:         int(setting.GetArms()),
		FullFeedback: setting.GetFullFeedback(),
		Model:        setting.GetModel(),
		Objective:    setting.GetObjective(),
	}
}

func readColumns(columns map[string]*pb.Column) map[string][]float64 {
	values := make(map[string][]float64, len(columns))
	for name, column := range columns {
		values[name] = column.GetValues()
	}
	return values
}

// turn has each run take in the round before, and then choose.
func (b *policyBatch) turn(turn *pb.Turn) *pb.PlayResponse {
	reader := newTurnReader(turn)
	wire.Clear(&b.chosen)
	response := &pb.PlayResponse{Chosen: &b.chosen}
	failure := forEachRun(len(b.runs), func(i int) {
		b.reports.run = i
		run, policy := b.runs[i], b.policies[i]
		reader.readUnavailable(i, run)
		if turn.Feedback != nil {
			b.reports.ofFeedback = true
			reader.readFeedback(i, run, &b.round)
			policy.Observe(b.round)
			b.reports.ofFeedback = false
		}
		reader.readContext(i, run)
		if limiter, ok := policy.(*waitLimiter); ok {
			limiter.noteAvailability()
		}
		if !turn.ObserveOnly {
			choose(policy, run, turn, response)
		}
	})

	response.Metrics = b.reports.take()
	response.Warnings = b.reports.takeWarnings()
	if failure != nil {
		failure.Round = turn.Round
		if b.reports.ofFeedback { // it broke off in Observe
			failure.Round--
		}
		return &pb.PlayResponse{Failure: failure}
	}
	if turn.ObserveOnly {
		return &pb.PlayResponse{Warnings: response.Warnings}
	}
	return response
}

// choose adds one run's choice to the response, with its scores if they are wanted.
func choose(policy Chooser, run *Run, turn *pb.Turn, response *pb.PlayResponse) {
	t := int(turn.Round)
	active := activeActions(run.Actions)
	choice := policy.Choose(t)
	choice.check(run.Arms, active)
	choice.addTo(response.Chosen, active)
	if !turn.WantScores {
		return
	}
	scorer, ok := policy.(GainScorer)
	if !ok {
		return
	}
	gains := scorer.Gains(t)
	if gains == nil {
		return
	}
	checkGains(gains, len(run.Actions), run.Arms)
	for _, scores := range gains[1:] {
		response.Scores = append(response.Scores, scores...)
	}
}

// checkArms panics on numbers that would wrap round to valid arms on the wire.
func checkArms(arms []int, n int) {
	for _, arm := range arms {
		if arm < 0 || arm >= n {
			panic(fmt.Sprintf("arm %d is out of range: arms are numbered 0 to %d", arm, n-1))
		}
	}
}

// turnReader hands the runs of a batch their parts of a turn, which lie end to end. Runs read in order.
type turnReader struct {
	turn          *pb.Turn
	observedSizes []uint32

	// What is left for the runs that have not yet read.
	played, actions, observed, states, unavailable []uint32
	outcomes                                       []float64
}

func newTurnReader(turn *pb.Turn) turnReader {
	feedback := turn.GetFeedback()
	observed := feedback.GetObserved()
	if observed == nil {
		observed = feedback.GetPlayed()
	}
	return turnReader{
		turn:          turn,
		observedSizes: observed.GetSizes(),
		played:        feedback.GetPlayed().GetArms(),
		actions:       feedback.GetPlayed().GetActions(),
		observed:      observed.GetArms(),
		states:        feedback.GetStates(),
		unavailable:   turn.GetUnavailable().GetArms(),
		outcomes:      feedback.GetOutcomes(),
	}
}

// readUnavailable tells run i who cannot be chosen in the coming round.
func (r *turnReader) readUnavailable(i int, run *Run) {
	run.unavailable = nil
	if r.turn.Unavailable == nil {
		return
	}
	run.unavailable = make([]bool, run.Arms)
	for _, arm := range wire.Cut(&r.unavailable, r.turn.Unavailable.Sizes[i]) {
		run.unavailable[arm] = true
	}
}

// readContext gives run i the context of the coming round.
func (r *turnReader) readContext(i int, run *Run) {
	run.Context = nil
	if len(r.turn.Contexts) > 0 {
		run.Context = readContext(r.turn.Contexts[i], run.Arms)
	}
}

// readFeedback refills round with what run i saw in the round before, and brings the run up to date.
func (r *turnReader) readFeedback(i int, run *Run, round *Round) {
	played := wire.Cut(&r.played, r.turn.Feedback.Played.Sizes[i])
	actions := wire.CutActions(&r.actions, uint32(len(played)))
	observed := wire.Cut(&r.observed, r.observedSizes[i])
	values := wire.Cut(&r.outcomes, r.observedSizes[i])

	round.T = int(r.turn.Round) - 1
	round.Played = wire.Ints(round.Played, played)
	outcomes := round.Outcomes[:0]
	for j, arm := range observed {
		for len(played) > 0 && played[0] < arm { // both are in rising order
			played = played[1:]
		}
		wasPlayed := len(played) > 0 && played[0] == arm
		outcomes = append(outcomes, Outcome{Arm: int(arm), Value: values[j], Played: wasPlayed})
	}
	round.Outcomes = outcomes

	run.played = Choice{Arms: round.Played, Actions: wire.Ints(run.played.Actions, actions)}
	run.noteEnrolled(outcomes)
	run.noteStates(&r.states, round.Played)
}
