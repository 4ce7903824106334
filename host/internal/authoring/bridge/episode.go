package bridge

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"cobrah/internal/splitmix"
	pb "cobrah/proto/cobrah/v1"
	"cobrah/sdk"
)

// episode is one run of a program that is an environment.
type episode struct {
	problem         *problem
	program         *program
	number          int // by which the program knows the run
	seed            uint64
	budget, horizon int

	hasAbsences   bool
	outcomeTotals []float64 // by arm; nil unless the problem has them

	// These are of the coming round.
	states      []int // nil unless the arms have chains
	context     columns
	unavailable []int
}

// The requests about an environment's run. A runRequest is the call oracle or bound.
type (
	runRequest struct {
		Call  string `json:"call"`
		Round int    `json:"round,omitempty"`
		Run   int    `json:"run"`
	}
	episodeRequest struct {
		runRequest
		Arms    int         `json:"arms"`
		Budget  int         `json:"budget"`
		Horizon int         `json:"horizon"`
		Options sdk.Options `json:"options"`
		Seed    int32       `json:"seed"`
	}
	stepRequest struct {
		runRequest
		Luck   []float64 `json:"luck"`
		Played []int     `json:"played"`
		Seed   int32     `json:"seed"`
	}
)

// The answers about an environment's run.
type (
	comingRound struct {
		States, Unavailable list[number]
		Context             columns
	}
	startAnswer struct {
		comingRound
		Known          struct{ Model, Objective columns }
		Features       columns
		HiddenFeatures columns `json:"hidden_features"`
		Chains         list[strict[givenChain]]
	}
	stepAnswer struct {
		comingRound
		Outcomes, Observed, Refused list[number]
		Reward, Expected            *number
		Report                      map[string]number
	}
	oracleAnswer struct {
		Scores, Play list[number]
		Gains        list[list[number]]
	}
)

// columns is named numbers, such as features. The host checks their lengths.
type columns map[string]list[number]

func (c columns) message() map[string]*pb.Column {
	message := make(map[string]*pb.Column, len(c))
	for name, values := range c {
		message[name] = &pb.Column{Values: floats(values)}
	}
	return message
}

func (e *episode) ask(call string, request, answer any) error {
	return e.program.ask(call, request, e.problem.answerSize(), answer)
}

// start returns what a policy may know of the arms, and the features that it may not.
func (e *episode) start() (knowledge *pb.Knowledge, hidden columns, err error) {
	request := episodeRequest{
		runRequest: runRequest{Call: "start", Run: e.number},
		Arms:       e.problem.shape.arms,
		Budget:     e.budget,
		Horizon:    e.horizon,
		Options:    e.problem.options,
		Seed:       splitmix.Rand(e.seed).Int32(),
	}
	var reply startAnswer
	if err := e.ask("start", request, &reply); err != nil {
		return nil, nil, err
	}
	e.hasAbsences = reply.Unavailable != nil
	if err := e.noteComingRound("start", reply.comingRound); err != nil {
		return nil, nil, err
	}
	if e.problem.HasOutcomeTotals {
		e.outcomeTotals = make([]float64, e.problem.Arms)
	}

	knowledge = &pb.Knowledge{
		Model:     reply.Known.Model.message(),
		Objective: reply.Known.Objective.message(),
		Features:  reply.Features.message(),
	}
	knowledge.Chains, err = e.problem.readChains(reply.Chains, e.states)
	return knowledge, reply.HiddenFeatures, err
}

func (e *episode) noteComingRound(call string, coming comingRound) (err error) {
	most := int(e.problem.States)
	switch {
	case most > 0 && coming.States == nil:
		return lacks(call, "states")
	case most == 0 && coming.States != nil:
		return fmt.Errorf("the answer to %s has states, so that to inspect needs `states`, the most of any arm", call)
	case !e.hasAbsences && coming.Unavailable != nil:
		return errors.New("the answer to step has unavailable, so that to start needs it too, if only with 0 for all")
	}

	e.context = coming.Context
	e.states, err = e.problem.shape.indices("states", coming.States, most, fmt.Sprintf("a state from 0 to %d", most-1))
	if err != nil {
		return err
	}
	e.unavailable, err = e.problem.shape.marked("unavailable", coming.Unavailable)
	return err
}

// finishedRound is what one run's step gave.
type finishedRound struct {
	played           sdk.Choice
	mayRefuse        bool // whether the answer said which arms it refuses, if only none
	refused          []int
	observed         []int
	outcomes         []float64 // of the observed arms
	states           []int     // those that the policy sees
	reward, expected float64
	report           map[string]number
}

// step plays round t with the given action for each arm, or with the oracle's if they are nil.
func (e *episode) step(t int, actions []int) (round *finishedRound, err error) {
	if actions == nil {
		actions, err = e.askOracle(t)
		if err != nil {
			return nil, err
		}
	}
	var reply stepAnswer
	if err := e.ask("step", e.stepRequest(t, actions), &reply); err != nil {
		return nil, err
	}
	if reply.Reward == nil {
		return nil, lacks("step", "reward")
	}

	round = &finishedRound{
		reward:   float64(*reply.Reward),
		expected: float64(*cmp.Or(reply.Expected, reply.Reward)),
		report:   reply.Report,
	}
	if err := e.readPlays(round, actions, reply.Refused); err != nil {
		return nil, err
	}
	if err := e.readOutcomes(round, reply); err != nil {
		return nil, err
	}

	playedIn := e.states
	if err := e.noteComingRound("step", reply.comingRound); err != nil {
		return nil, err
	}
	if e.problem.FullFeedback {
		round.states = e.states
	} else if playedIn != nil {
		for _, arm := range round.played.Arms {
			round.states = append(round.states, playedIn[arm])
		}
	}
	return round, nil
}

// stepRequest has the luck that an SDK's episode gives, so that a program can be the twin of a bundled environment.
func (e *episode) stepRequest(t int, actions []int) stepRequest {
	request := stepRequest{
		runRequest: runRequest{Call: "step", Run: e.number, Round: t},
		Luck:       make([]float64, len(actions)),
		Played:     actions,
		Seed:       splitmix.RoundRand(e.seed, t).Int32(),
	}
	for arm := range request.Luck {
		request.Luck[arm] = splitmix.Luck(e.seed, arm, t)
	}
	return request
}

// readPlays divides the chosen actions, which it changes, into the played and the refused.
func (e *episode) readPlays(round *finishedRound, actions []int, refused list[number]) (err error) {
	round.mayRefuse = refused != nil
	round.refused, err = e.problem.shape.marked("refused", refused)
	if err != nil {
		return err
	}
	for _, arm := range round.refused {
		if actions[arm] == 0 {
			return fmt.Errorf("value %d of refused is 1, but that arm was not chosen", arm+1)
		}
		actions[arm] = 0
	}
	round.played = choiceOf(actions)
	return nil
}

// readOutcomes picks the outcomes that the policy sees, and adds all to the totals.
func (e *episode) readOutcomes(round *finishedRound, reply stepAnswer) (err error) {
	if reply.Outcomes == nil {
		return lacks("step", "outcomes")
	}
	if err := e.problem.shape.checkLength("outcomes", reply.Outcomes); err != nil {
		return err
	}
	outcomes := floats(reply.Outcomes)
	for arm := range e.outcomeTotals {
		if math.IsNaN(outcomes[arm]) {
			return fmt.Errorf("value %d of outcomes is null or NaN; with has_outcome_totals every arm needs one", arm+1)
		}
		e.outcomeTotals[arm] += outcomes[arm]
	}

	switch {
	case reply.Observed != nil:
		round.observed, err = e.problem.shape.marked("observed", reply.Observed)
	case e.problem.FullFeedback:
		for arm := range outcomes {
			round.observed = append(round.observed, arm)
		}
	default:
		round.observed = round.played.Arms
	}
	for _, arm := range round.observed {
		if math.IsNaN(outcomes[arm]) {
			return fmt.Errorf("value %d of outcomes is null or NaN; give observed, with 0 for an arm that has none", arm+1)
		}
		round.outcomes = append(round.outcomes, outcomes[arm])
	}
	return err
}

// askOracle returns the action of each arm in round t.
func (e *episode) askOracle(t int) ([]int, error) {
	var reply oracleAnswer
	if err := e.ask("oracle", runRequest{Call: "oracle", Run: e.number, Round: t}, &reply); err != nil {
		return nil, err
	}
	shape := e.problem.shape
	if reply.Play != nil {
		return shape.play(reply.Play)
	}
	choice, err := e.bestChoice(reply)
	actions := make([]int, shape.arms)
	for i, arm := range choice.Arms {
		actions[arm] = choice.Action(i)
	}
	return actions, err
}

// bestChoice chooses from an oracle's scores or gains as from a policy's, with ties to the lowest arms.
func (e *episode) bestChoice(reply oracleAnswer) (sdk.Choice, error) {
	shape := e.problem.shape
	scores, scoresErr := shape.scores("scores", reply.Scores)
	gains, gainsErr := shape.gains(reply.Gains)
	if err := cmp.Or(scoresErr, gainsErr); err != nil {
		return sdk.Choice{}, err
	}
	for _, arm := range e.unavailable {
		if scores != nil {
			scores[arm] = math.Inf(-1)
		}
		for action := 1; action < len(gains); action++ {
			gains[action][arm] = math.Inf(-1)
		}
	}

	chooser := sdk.Run{Budget: e.budget, Actions: shape.actions, Options: sdk.Options{"ties": "first"}}
	chooser.Arms = shape.arms
	switch {
	case gains != nil:
		return chooser.Best(gains), nil
	case scores == nil:
		return sdk.Choice{}, lacks("oracle", "play, scores or gains")
	case len(shape.actions) > 2:
		return sdk.Choice{}, errors.New("with several kinds of play, an oracle answers with gains, and not with scores")
	}
	chooser.Budget /= shape.actions[1].Cost
	return sdk.Choice{Arms: chooser.Top(scores)}, nil
}
