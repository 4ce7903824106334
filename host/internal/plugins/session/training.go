package session

// This file lets a policy play a problem before it is tested. The policy leads, and the host counts.

import (
	"cmp"
	"slices"
	"time"

	"cobrah/internal/limit"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Training is a problem that a policy may train on.
type Training struct {
	// Start is for the policy. It has the whole problem's setting, and the budget that the policy is held to.
	Start *pb.TrainingStart
	// Episodes is for the environment, and lacks only the seeds. Problem is what its options give.
	Episodes *pb.EnvironmentStart
	Problem  *pb.InspectResponse
	// SeedOf turns the number by which the policy names an episode into the environment's seed.
	SeedOf func(number uint64) uint64
	// NewEnvironment starts the environment once more. Each of the policy's simulations has its own.
	NewEnvironment func() (*Environment, error)
	// Timeout limits the wait for each of the policy's messages. 0 is the limit on starting a batch.
	Timeout time.Duration
	// Spent, if set, is told the number of rounds that each step has spent.
	Spent func(rounds int)
}

// Trained is what a training ended with.
type Trained struct {
	Bytes             []byte
	Rounds            int      // that it played
	EnvironmentInputs []string // the files that the environment read
}

// trainer answers the requests of a policy that trains.
type trainer struct {
	Training
	policy      *Policy
	shown       *pb.TrainingStart // Start as the policy sees it
	simulations map[uint32]*simulation
	episodes    int // that have been begun
	rounds      int // that have been played
}

// simulation is one batch of a training's episodes.
type simulation struct {
	environment *Environment
	check       checker // of the policy's plays
	round       uint32  // the last that was played
}

// Train is the conversation's one training, in place of a batch. Its warnings and inputs are then the policy's.
func (p *Policy) Train(training Training) (*Trained, error) {
	t := &trainer{Training: training, policy: p, shown: training.Start, simulations: map[uint32]*simulation{}}
	if p.Action > 0 {
		p.narrowed = wire.ActiveActions(t.Start.Setting) > 1
		t.shown = wire.ShallowCopy(t.Start)
		t.shown.Setting, t.shown.Budget = narrowProblem(t.Start.Setting, t.Start.Budget, p.Action)
	}

	bytes, err := t.converse()
	trained := &Trained{Bytes: bytes, Rounds: t.rounds}
	for _, s := range t.simulations {
		trained.EnvironmentInputs = append(trained.EnvironmentInputs, s.environment.Inputs()...)
		_ = s.environment.Close()
	}
	if err != nil {
		p.broken = true // so that a policy which is still at work is not waited for
		return nil, err
	}
	return trained, nil
}

// converse answers the policy until it has finished, and returns its bytes.
func (t *trainer) converse() ([]byte, error) {
	p := t.policy
	wait := cmp.Or(t.Timeout, StartLimit(p.timeout))
	var stream pb.TrainingService_TrainClient
	request := &pb.TrainRequest{Kind: &pb.TrainRequest_Start{Start: t.shown}}
	for {
		response := &pb.TrainResponse{}
		failure := p.call(wait, func() (err error) {
			if stream == nil {
				if stream, err = p.trainingClient.Train(p.ctx); err != nil {
					return err
				}
			}
			return exchange(stream, request, response)
		})
		if failure != nil {
			if p.wasLate() {
				failure.Cause += "; if it needs longer between two steps, give it `train: {timeout: …}`"
			}
			return nil, failure
		}
		p.inputs = append(p.inputs, response.Inputs...)
		for _, warning := range response.Warnings {
			p.addWarning(0, warning.Message)
		}

		var simulated *pb.Simulated
		var err error
		switch kind := response.Kind.(type) {
		case *pb.TrainResponse_Begin:
			simulated, err = t.begin(response.Simulation, kind.Begin.GetNumbers())
		case *pb.TrainResponse_Play:
			simulated, err = t.play(response.Simulation, kind.Play)
		case *pb.TrainResponse_Trained:
			if len(kind.Trained) > limit.TrainedBytes {
				return nil, failf(Unknown, "it ended with %d bytes, above the limit of %d MiB",
					len(kind.Trained), limit.TrainedBytes>>20)
			}
			return kind.Trained, nil
		case *pb.TrainResponse_Failure:
			err = reported(kind.Failure, 0)
		default:
			err = failf(Unknown, "it sent a message with none of begin, play, trained and failure")
		}
		if err != nil {
			return nil, err
		}
		request = &pb.TrainRequest{Kind: &pb.TrainRequest_Simulated{Simulated: simulated}}
	}
}

// begin starts a batch of episodes in one of the simulations.
func (t *trainer) begin(place uint32, numbers []uint64) (*pb.Simulated, error) {
	if failure := t.checkBegin(place, len(numbers)); failure != nil {
		return nil, failure
	}
	t.episodes += len(numbers)
	if t.simulations[place] == nil {
		environment, err := t.NewEnvironment()
		if err != nil {
			return nil, err
		}
		t.simulations[place] = &simulation{environment: environment}
	}
	s := t.simulations[place]
	s.check = newChecker(len(numbers), t.shown.Setting, t.shown.Budget)
	s.round = 0

	start := wire.ShallowCopy(t.Episodes)
	for _, number := range numbers {
		start.Seeds = append(start.Seeds, t.SeedOf(number))
	}
	if _, err := s.environment.Start(start, t.Problem); err != nil {
		return nil, err
	}

	simulated := wire.Simulated(s.environment.Opening())
	simulated.Feedback, simulated.Rewards = nil, nil // nothing has checked what an opening has there
	if t.policy.narrowed {
		for i, known := range simulated.Knowledge {
			simulated.Knowledge[i] = narrowKnowledge(known, len(t.Start.Setting.Actions), t.policy.Action)
		}
	}
	return simulated, nil
}

// checkBegin holds a training to the limits on its simulations and episodes.
func (t *trainer) checkBegin(place uint32, episodes int) *Failure {
	open := episodes
	for other, s := range t.simulations {
		if other != place {
			open += s.check.runs
		}
	}
	switch arms := int(t.Start.Setting.Arms); {
	case place >= limit.Simulations:
		return failf(Unknown, "it has more than %d environments open at once", limit.Simulations)
	case episodes == 0:
		return failf(Unknown, "it began a batch with no episode")
	case open*arms > limit.Arms:
		return failf(Unknown, "it has %d episodes of %d arms open at once, above the limit of %d arms in all",
			open, arms, limit.Arms)
	case t.episodes+episodes > int(t.Start.Rounds)+limit.SpareEpisodes:
		return failf(Unknown, "it began over %d episodes more than it has rounds", limit.SpareEpisodes)
	}
	return nil
}

// play plays the next round of each episode of a simulation.
func (t *trainer) play(place uint32, plays *pb.ArmSets) (*pb.Simulated, error) {
	s := t.simulations[place]
	if s == nil || s.round == t.Start.Horizon {
		return nil, failf(Unknown, "it played a round before an episode had begun, or after it had ended")
	}
	if t.rounds+s.check.runs > int(t.Start.Rounds) {
		return nil, failf(Unknown, "it played more than its %d rounds", t.Start.Rounds)
	}
	if failure := s.check.plays(plays, "chose"); failure != nil {
		return nil, failure
	}
	Strike(plays, s.environment.unavailable)
	if t.policy.narrowed {
		plays.Actions = slices.Repeat([]uint32{uint32(t.policy.Action)}, len(plays.Arms))
	}

	s.round++
	result, err := s.environment.Step(&pb.Step{Round: s.round, Played: plays})
	if err != nil {
		return nil, err
	}
	t.rounds += s.check.runs
	if t.Spent != nil {
		t.Spent(s.check.runs)
	}

	simulated := wire.Simulated(result)
	simulated.Knowledge = nil // nothing has checked what a step has there, or what it says of a round after the last
	if s.round == t.Start.Horizon {
		simulated.Contexts, simulated.Unavailable = nil, nil
	}
	if t.policy.narrowed {
		simulated.Feedback.Played.Actions = nil
	}
	return simulated, nil
}
