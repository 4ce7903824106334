package sdk

import (
	"math/rand/v2"

	"cobrah/internal/serve"
	"cobrah/internal/splitmix"
	pb "cobrah/proto/cobrah/v1"
)

// Training lets a policy play its problem before it is tested, on arms and luck that no test run has:
//
//	for training.Left() > 0 {
//		for rollout := training.Begin(); !rollout.Done(); {
//			round, reward := rollout.Step(sdk.Choice{Arms: rollout.Top(scores)})
//			…
//		}
//	}
type Training struct {
	Setting
	Budget, Horizon int
	Rounds          int // the most that all rollouts may play together
	Options         Options
	Actions         []Action
	Rand            *rand.Rand

	start   *pb.TrainingStart
	stream  pb.TrainingService_TrainServer
	reports reports
	begun   uint64 // the number of rollouts, which also names the draws of the last
	spent   int
	current *Rollout
}

// Rollout is one episode of a training. Its Run is what a policy would be told, and is up to date after each step.
type Rollout struct {
	*Run
	training *Training
	round    Round
}

// Left returns how many rounds the training may still play.
func (t *Training) Left() int { return t.Rounds - t.spent }

// Fail is as [Run.Fail]. It fails the runs that wait for the training.
func (t *Training) Fail(format string, args ...any) { (&Run{}).Fail(format, args...) }

// Begin starts an episode on fresh arms and luck. It ends the rollout before it.
func (t *Training) Begin() *Rollout {
	t.begun++
	opening := t.ask(&pb.TrainResponse{Kind: &pb.TrainResponse_Begin{Begin: &pb.Draws{Numbers: []uint64{t.begun}}}})

	start := &pb.PolicyStart{
		Options: t.start.Options,
		Setting: t.start.Setting,
		Budget:  t.start.Budget,
		Horizon: t.start.Horizon,
	}
	run := newRun(start, &pb.PolicyRun{Seed: t.Rand.Uint64(), Knowledge: opening.Knowledge[0]})
	run.reports = &t.reports
	t.current = &Rollout{Run: run, training: t}
	t.current.takeIn(opening, 0)
	return t.current
}

// Done reports whether the rollout can take no further step: it has reached the horizon, the training has spent its
// rounds, or another rollout has begun.
func (r *Rollout) Done() bool {
	return r.round.T == r.Horizon || r.training.Left() == 0 || r.training.current != r
}

// Step plays the next round. It returns what a policy would observe, which is valid until the next step, and the
// reward as it fell out. The rollout's Context is then that of the coming round.
func (r *Rollout) Step(choice Choice) (round Round, reward float64) {
	if r.Done() {
		r.Fail("Step was called on a rollout that is done, with %d of the training's %d rounds left",
			r.training.Left(), r.training.Rounds)
	}
	active := activeActions(r.Actions)
	choice.check(r.Arms, active)
	plays := &pb.ArmSets{}
	choice.addTo(plays, active)

	result := r.training.ask(&pb.TrainResponse{Kind: &pb.TrainResponse_Play{Play: plays}})
	r.training.spent++
	r.takeIn(result, r.round.T+1)
	return r.round, result.Rewards[0]
}

// takeIn brings the run up to date with what the host shows after round t, as the turn of a test run would.
func (r *Rollout) takeIn(simulated *pb.Simulated, t int) {
	reader := newTurnReader(&pb.Turn{
		Round:       uint32(t + 1),
		Feedback:    simulated.Feedback,
		Contexts:    simulated.Contexts,
		Unavailable: simulated.Unavailable,
	})
	reader.readUnavailable(0, r.Run)
	if t > 0 {
		reader.readFeedback(0, r.Run, &r.round)
	}
	reader.readContext(0, r.Run)
}

// send passes on any warnings with a message. The numbers that a training reports make no curve.
func (t *Training) send(response *pb.TrainResponse) error {
	t.reports.take()
	response.Warnings = t.reports.takeWarnings()
	return t.stream.Send(response)
}

// ask ends the training if the host has.
func (t *Training) ask(response *pb.TrainResponse) *pb.Simulated {
	var request *pb.TrainRequest
	err := t.send(response)
	if err == nil {
		request, err = t.stream.Recv()
	}
	if err != nil {
		t.Fail("the host has ended the training: %v", err)
	}
	return request.GetSimulated()
}

// trainingServer serves a PolicyPlugin's Train as the TrainingService.
type trainingServer struct {
	pb.UnimplementedTrainingServiceServer
	plugin PolicyPlugin
}

func (s trainingServer) Train(stream pb.TrainingService_TrainServer) error {
	serve.PrintToLog()
	request, err := stream.Recv()
	if err != nil {
		return err
	}
	start := request.GetStart()
	training := &Training{
		Setting: readSetting(start.GetSetting()),
		Budget:  int(start.GetBudget()),
		Horizon: int(start.GetHorizon()),
		Rounds:  int(start.GetRounds()),
		Options: readOptions(start.GetOptions()),
		Actions: readActions(start.GetSetting()),
		Rand:    splitmix.Rand(uint64(start.GetSeed())),
		start:   start,
		stream:  stream,
	}

	var trained []byte
	if failure := forEachRun(1, func(int) { trained = s.plugin.Train(training) }); failure != nil {
		return training.send(&pb.TrainResponse{Kind: &pb.TrainResponse_Failure{Failure: failure}})
	}
	return training.send(&pb.TrainResponse{Kind: &pb.TrainResponse_Trained{Trained: trained}})
}
