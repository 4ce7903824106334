package check

import (
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"

	"cobrah/host/internal/plugins/session"
	"cobrah/internal/numeric"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

func (p *policyChecks) sideInformationCheck() check {
	c := check{
		sentence: "It works when told features, a context and who is unavailable.",
		mend:     "ignore what you do not need; and with `roster`, choose no arm that is unavailable.",
		run:      p.takesSideInformation,
	}
	if p.trains {
		c.sentence = "It works when told who is unavailable."
	}
	return c
}

// takesSideInformation plays a problem that the policy suits. Where that has no features, context or
// unavailable arms of its own, it is given some. A policy that trains gets no columns that its training lacked.
func (p *policyChecks) takesSideInformation() error {
	arms := p.usual[0].Environment.Arms
	addFeatures := func(message proto.Message) {
		for _, run := range message.(*pb.PolicyStart).Runs {
			if len(run.Knowledge.Features) == 0 && !p.trains {
				run.Knowledge.Features = wire.Columns(map[string][]float64{"age": someNumbers(arms, 0)})
			}
		}
	}
	return p.inSession(p.usual[0], addFeatures, func(policy *session.Policy, environment *session.Environment) error {
		player := func(turn *pb.Turn) (*pb.PlayResponse, error) {
			if !p.trains {
				addContext(turn, arms)
			}
			addAbsences(turn, arms)
			return policy.Turn(turn)
		}
		loop := session.Loop{Source: environment, Player: player, Rounds: p.usual[0].Environment.Horizon}
		if err := loop.Run(); err != nil {
			return err
		}
		if warnings := policy.Warnings(); len(warnings) > 0 {
			p.remark = "It was run with a warning: " + warnings[0].Message + "."
		}
		return nil
	})
}

// someNumbers returns a number for each arm. The numbers differ with the round.
func someNumbers(arms, round int) []float64 {
	const distinct = 5
	numbers := make([]float64, arms)
	for arm := range numbers {
		numbers[arm] = float64((arm + round) % distinct)
	}
	return numbers
}

// addContext gives a turn that has none two columns of context: one by arm, and one for all arms.
func addContext(turn *pb.Turn, arms int) {
	round := int(turn.Round)
	if len(turn.Contexts) == 0 {
		columns := map[string][]float64{"mood": someNumbers(arms, round), "weekend": {numeric.Indicator(round%7 >= 5)}}
		turn.Contexts = slices.Repeat([]*pb.Context{{Columns: wire.Columns(columns)}}, len(sessionBatch))
	}
}

// addAbsences takes a third of the arms away, unless the turn says who is away.
func addAbsences(turn *pb.Turn, arms int) {
	if turn.Unavailable == nil {
		var away []int
		for arm := int(turn.Round) % 3; arm < arms; arm += 3 {
			away = append(away, arm)
		}
		turn.Unavailable = &pb.ArmSets{}
		for range sessionBatch {
			wire.Add(turn.Unavailable, away)
		}
	}
}

// showsTheSameContext compares a run with few plays and one with many. A difference is only remarked on,
// since a context may be meant to follow the plays, as a count of recent contacts does.
func (e *environmentChecks) showsTheSameContext() error {
	few, err := e.simulate(leastBudget(e.planned.Environment), []int{1}, unchanged)
	if err != nil {
		return err
	}
	if first := few[0].turns[0]; len(first.context.GetColumns()) == 0 && !first.hasAbsences {
		return nil
	}
	many, err := e.simulate(mostBudget(e.planned.Environment), []int{1}, unchanged)
	if err != nil {
		return err
	}
	if many[0].hasRefusals() { // it may well tell what is left
		return nil
	}
	for i, turn := range few[0].turns {
		if !turn.equal(many[0].turns[i]) {
			e.remark = fmt.Sprintf("Its context, or who is unavailable, depends on the plays from round %d on. "+
				"Unless that is meant, draw them from the episode's generator for the round, "+
				"so that all policies meet the same.", i+1)
			break
		}
	}
	return nil
}
