package replay

import (
	"maps"
	"math"
	"slices"

	"cobrah/host/internal/cohort/chains"
	"cobrah/host/internal/cohort/features"
	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/plugins/session"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/limit"
	"cobrah/internal/maxwait"
	"cobrah/internal/splitmix"
	"cobrah/internal/wire"
	"cobrah/internal/wording"
	pb "cobrah/proto/cobrah/v1"
)

// view is a replay as one policy sees it. It words the log in the protocol's messages, as a session.Source.
type view struct {
	Replay
	declared *Declaration
	// These have an entry for each of the policy's arms.
	shown     []int // its place among the people
	modelArms []int // its number in the model
	nextEvent []int // its first event that has not been sent

	maxWait  int // as withheld from the policy
	contexts *features.Contexts
	states   *chains.Tracker // nil unless the model is Markov arms
}

// newView chooses the people who are the policy's arms. One that cannot be told who is unavailable
// is not shown those who never are, so that it spends none of its budget on them.
func newView(r Replay, declared *Declaration) *view {
	v := &view{Replay: r, declared: declared}
	joinedLate, sometimesAway := 0, 0
	for i, p := range r.People {
		eligibleRounds := r.eligibleRounds(p)
		if eligibleRounds == 0 && !declared.Roster {
			continue
		}
		v.shown = append(v.shown, i)
		v.modelArms = append(v.modelArms, r.Arms[i])
		if p.Joined > 1 {
			joinedLate++
		}
		if eligibleRounds < r.To-r.From+1 {
			sometimesAway++
		}
	}
	v.nextEvent = make([]int, len(v.shown))
	v.contexts = r.Features.Contexts(v.shownPeople())
	if model, ok := r.Model.(*chains.Model); ok {
		v.states = model.Track(v.shownPeople(), v.modelArms, r.Feedback, r.From)
	}

	if !declared.Roster {
		v.noteUntold(len(r.People)-len(v.shown),
			"who is unavailable. It is not shown the %s who cannot be listed, nor their rows")
		v.noteUntold(sometimesAway,
			"when %s are unavailable. They are struck from its lists then, which makes those shorter")
		v.noteUntold(joinedLate, "that %s joined late. It takes them to have rested from the log's start")
	}
	return v
}

func (v *view) shownPeople() []*history.Person {
	people := make([]*history.Person, len(v.shown))
	for arm, person := range v.shown {
		people[arm] = v.People[person]
	}
	return people
}

func (r Replay) eligibleRounds(p *history.Person) int {
	rounds := 0
	for round := r.From; round <= r.To; round++ {
		if r.Eligible(p, round) {
			rounds++
		}
	}
	return rounds
}

// noteUntold notes what a policy could not be told of some people. format has a place for their number.
func (v *view) noteUntold(people int, format string) {
	if people > 0 {
		v.Log.Notef("%s does not read rosters, so it could not be told "+format,
			v.declared.About.Name, wording.People(people))
	}
}

// start returns the first message, or an error if the policy does not suit the log or its options.
func (v *view) start() (*pb.PolicyStart, error) {
	setting := &pb.Setting{
		Arms:      uint32(len(v.shown)),
		Objective: v.objective(),
		Actions:   protocolActions(v.Log.Kinds),
		// To a policy that wants full feedback, a semi-bandit log has missing outcomes.
		FullFeedback: v.Feedback != history.SemiBandit || v.declared.NeedsFullFeedback || v.states != nil,
	}
	if v.Model != nil {
		setting.Model = v.Model.Kind()
	}
	if !v.Log.HasAmounts {
		setting.OutcomeRange = &pb.Range{Minimum: 0, Maximum: 1}
	}
	if reason := session.Unsuited(v.declared, setting); reason != "" {
		if v.Model != nil && len(v.declared.Models) > 0 && !slices.Contains(v.declared.Models, setting.Model) {
			reason += ", which is what --arms holds. See cobrah fit --model"
		}
		return nil, v.Policy.Place.Errorf("%s does not suit this log: %s", v.declared.About.Name, reason)
	}
	values, err := spec.ResolveOptions(v.declared.About, v.Policy)
	if err != nil {
		return nil, err
	}

	if v.CallerLimitsWaits {
		v.maxWait = spec.MaxWait(v.declared.About, values)
	}
	if v.maxWait > 0 {
		values[maxwait.Option] = &pb.Value{Kind: &pb.Value_Integer{}}
	}

	run := &pb.PolicyRun{
		Seed:      splitmix.Seed(v.Seed, "policy", 1),
		Knowledge: knowledgeOf(v.Model, v.modelArms),
		Joined:    v.joined(),
	}
	run.Knowledge.Features = wire.Columns(v.features())
	if v.states != nil {
		run.Knowledge.Chains = v.states.Chains()
	}
	return &pb.PolicyStart{
		Options: values,
		Setting: setting,
		Budget:  uint32(min(v.Budget, v.Log.Kinds.CostOfAll(len(v.shown)), limit.Budget)),
		Horizon: uint32(v.Horizon),
		Runs:    []*pb.PolicyRun{run},
	}, nil
}

// features returns those that the user has named, and the groups of the arms file unless a column group is among them.
func (v *view) features() features.Columns {
	columns := v.Features.Features(v.shownPeople())
	if v.Groups == nil || v.Model == nil || v.Features.Has("group") {
		return columns
	}
	groups := make(armsfile.Groups, len(v.modelArms))
	for arm, number := range v.modelArms {
		if number != StandIn {
			groups[arm] = v.Groups[number]
		}
	}
	maps.Copy(columns, groups.Features())
	return columns
}

// objective returns the objective that the policy is told. It is "total" where everyone's outcome counts, if the
// policy knows that objective. The paper's policies know only "sum", so a policy that declares none gets
// "total" only where it is told no model.
func (v *view) objective() string {
	objectives := v.declared.Objectives
	knowsTotal := slices.Contains(objectives, "total") || len(objectives) == 0 && v.Model == nil
	switch {
	case v.states != nil:
		return "total"
	case v.Feedback == history.Enrollment:
		return "enrollment"
	case v.Feedback == history.Full && knowsTotal:
		return "total"
	}
	return "sum"
}

// joined returns each arm's first round, or nil if all start in round 1 or the policy cannot be told.
func (v *view) joined() []uint32 {
	someLate := slices.ContainsFunc(v.shown, func(person int) bool { return v.People[person].Joined > 1 })
	if !someLate || !v.declared.Roster {
		return nil
	}
	rounds := make([]uint32, len(v.shown))
	for arm, person := range v.shown {
		rounds[arm] = uint32(v.People[person].Joined)
	}
	return rounds
}

// Opening returns what the policy is told before the log's first round.
func (v *view) Opening() *pb.SimulateResponse { return v.before(1) }

// Step returns what the log has for a round, whatever the policy chose. It must be called for each round in order.
func (v *view) Step(step *pb.Step) (*pb.SimulateResponse, error) {
	round := int(step.Round)
	if round == v.To { // no turn follows, and the round may lie past the log
		return &pb.SimulateResponse{}, nil
	}
	feedback := v.feedback(round)
	response := v.before(round + 1)
	response.Feedback = feedback
	return response, nil
}

// before returns what the policy is told of a round before it chooses.
func (v *view) before(round int) *pb.SimulateResponse {
	told := &pb.SimulateResponse{}
	if v.declared.Roster {
		told.Unavailable = v.unavailable(round)
	}
	if context := v.contexts.Of(round); context != nil {
		told.Contexts = []*pb.Context{{Columns: wire.Columns(context)}}
	}
	return told
}

// feedback returns the contacts of a round, and the outcomes that the policy may learn from.
func (v *view) feedback(round int) *pb.Feedback {
	if v.states != nil {
		return v.states.Feedback(round)
	}

	// Whoever is enrolled when the policy is asked must be known as such, even after a gap in the log.
	everySuccessCounts := v.Feedback == history.Enrollment && round+1 >= v.From

	var played, actions, observed []uint32
	var outcomes []float64
	for arm, person := range v.shown {
		p, i := v.People[person], v.nextEvent[arm]
		if i == len(p.Events) || int(p.Events[i].Round) != round {
			continue
		}
		v.nextEvent[arm]++

		e := p.Events[i]
		if e.Played() {
			played = append(played, uint32(arm))
		}
		if e.Played() && v.Log.Kinds.Count() > 1 {
			actions = append(actions, uint32(e.Action))
		}
		if v.isNoControl(e) || v.isOtherKind(e) {
			continue
		}
		if p.Informative(i, v.Feedback) || everySuccessCounts && e.Success {
			observed = append(observed, uint32(arm))
			outcomes = append(outcomes, v.Log.Outcome(e))
		}
	}

	feedback := &pb.Feedback{Played: oneSet(played), Observed: oneSet(observed), Outcomes: outcomes}
	feedback.Played.Actions = actions
	return feedback
}

// isNoControl reports whether an event's outcome is to be withheld. People fare otherwise when they cannot be
// reached, so a policy that learns by comparing contacts with rests would take that for an effect.
func (v *view) isNoControl(e history.Event) bool {
	return v.Model == nil && v.Feedback == history.Full && !e.Played() && !v.Log.Available(e)
}

// couldBeContacted reports whether a person was available in a round of the log.
func (r Replay) couldBeContacted(p *history.Person, round int) bool {
	if !p.In(round) || len(r.Log.Unavailable) == 0 {
		return p.In(round)
	}
	i, hasRow := p.Find(round)
	return !hasRow || p.Events[i].Played() || r.Log.Available(p.Events[i])
}

// Wait returns how long a person has gone without a contact at the log's end.
func (r Replay) Wait(p *history.Person) (wait maxwait.Wait) {
	since := max(p.Joined, r.Log.First, 1)
	for _, e := range slices.Backward(p.Events) {
		if e.Played() {
			since = int(e.Round) + 1
			break
		}
	}
	for round := since; round <= r.Log.Rounds; round++ {
		wait.Pass(false, r.couldBeContacted(p, round))
	}
	return wait
}

// unavailable returns the arms that cannot be chosen in a round, or nil if there are none.
func (v *view) unavailable(round int) *pb.ArmSets {
	isThere := v.Eligible
	if round < v.From {
		isThere = v.couldBeContacted
	}
	away := v.away(isThere, round)
	if away == nil {
		return nil
	}
	return oneSet(away)
}

func (v *view) away(isThere func(*history.Person, int) bool, round int) (arms []uint32) {
	for arm, person := range v.shown {
		if !isThere(v.People[person], round) {
			arms = append(arms, uint32(arm))
		}
	}
	return arms
}

func oneSet(arms []uint32) *pb.ArmSets {
	return &pb.ArmSets{Sizes: []uint32{uint32(len(arms))}, Arms: arms}
}

// choice strikes from a policy's answer whoever is not eligible.
func (v *view) choice(round int, response *pb.PlayResponse) Choice {
	c := Choice{Round: round, Plays: Plays{}, Scores: v.scores(response.Scores), MaxWait: v.maxWait}
	for i, arm := range response.Chosen.Arms {
		if person := v.shown[arm]; v.Eligible(v.People[person], round) {
			c.Plays[person] = wire.ActionAt(response.Chosen.Actions, i)
		}
	}
	return c
}

// scores arranges a response's scores by action and person. The response has a score for each arm, for each
// action on offer in turn.
func (v *view) scores(given []float64) Scores {
	if len(given) == 0 {
		return nil
	}
	scores := make(Scores, 1+v.Log.Kinds.Count())
	for _, action := range v.Offered() {
		scores[action] = slices.Repeat([]float64{math.NaN()}, len(v.People))
		for arm, score := range wire.Cut(&given, uint32(len(v.shown))) {
			scores[action][v.shown[arm]] = score
		}
	}
	return scores
}
