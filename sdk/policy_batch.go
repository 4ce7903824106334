package sdk

import (
	"fmt"

	"cobrah/internal/splitmix"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// policyBatch is the policies of one stream.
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
		b.policies = append(b.policies, b.plugin.newChooser(run))
	})
	return &pb.PlayResponse{Failure: failure, Warnings: b.reports.takeWarnings()}
}

func (p PolicyPlugin) newChooser(run *Run) Chooser {
	if p.NewChooser != nil {
		return p.NewChooser(run)
	}
	return firstPlay{p.New(run)}
}

func newRun(start *pb.PolicyStart, own *pb.PolicyRun) *Run {
	setting := start.GetSetting()
	known := own.GetKnowledge()
	run := &Run{
		Setting: Setting{
			Arms:         int(setting.GetArms()),
			FullFeedback: setting.GetFullFeedback(),
			Model:        setting.GetModel(),
			Objective:    setting.GetObjective(),
		},
		Known:   Knowledge{Model: readColumns(known.GetModel()), Objective: readColumns(known.GetObjective())},
		Budget:  int(start.Budget),
		Horizon: int(start.Horizon),
		Options: readOptions(start.Options),
		Rand:    splitmix.Rand(own.Seed),
		Actions: readActions(setting),
		States:  wire.Ints(nil, known.GetChains().GetFirstStates()),

		Features:     readColumns(known.GetFeatures()),
		OutcomeRange: readRange(setting.GetOutcomeRange()),
		joined:       own.Joined,
	}
	run.Chains, run.ActionChains = readChains(known.GetChains(), len(run.Actions))
	if run.Objective == "enrollment" {
		run.enrolled = make([]bool, run.Arms)
	}
	return run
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
	kinds := kindsOf(run.Actions)
	choice := policy.Choose(t)
	choice.check(run.Arms, kinds)
	choice.addTo(response.Chosen, kinds)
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

// checkArms catches numbers that would wrap round to valid arms on the wire.
func checkArms(arms []int, n int) {
	for _, arm := range arms {
		if arm < 0 || arm >= n {
			panic(fmt.Sprintf("arm %d is out of range: arms are numbered 0 to %d", arm, n-1))
		}
	}
}
