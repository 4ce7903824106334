// Package replay plays a log to a policy, and asks what it would choose.
package replay

import (
	"context"
	"math"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/plugins/handle"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/indicator"
	"cobrah/internal/splitmix"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Replay is a log, a policy, and the rounds in which to ask it.
type Replay struct {
	Cohort
	Log             *history.Log
	Feedback        history.Feedback
	Policy          spec.Entry
	Budget, Horizon int
	Seed            int64
	From, To        int
	// Eligible says who may be chosen in one of those rounds.
	Eligible func(p *history.Person, round int) bool
	// Fit, if set, gives arms for a policy that needs them where the cohort has none.
	Fit func() ([]armsfile.Row, error)
}

// Choice is a policy's answer for a round. People are numbered as in the cohort.
type Choice struct {
	Round  int
	Chosen []int
	Scores []float64 // nil if it gives none, and NaN for someone whom it was not shown
}

// Run calls take with each choice, which rests on earlier rounds alone. Only the choice for the round
// after the log has scores. What the plugin prints goes to printed, and notes go to the log.
func (r Replay) Run(ctx context.Context, launcher *launch.Launcher, printed *launch.Log, take func(Choice)) error {
	plugin, err := handle.Find(launcher, "policy", r.Policy, 10*spec.DefaultTimeout) // one turn solves every arm
	if err != nil {
		return err
	}
	policy, err := plugin.Policy(ctx, printed)
	if err != nil {
		return err
	}
	defer func() { _ = policy.Close() }()
	description, err := policy.Describe()
	if err != nil {
		return err
	}
	if r.Arms == nil && slices.Contains(description.Models, "rogue") {
		if r.Fit == nil {
			return r.Policy.Place.Errorf("%s must be told each person's dynamics; give --arms, which cobrah fit writes", description.About.Name)
		} else if r.Arms, err = r.Fit(); err != nil {
			return err
		}
	}
	shown := r.shown(description)
	start, err := r.start(description, shown)
	if err != nil || len(shown) == 0 {
		return err
	}
	if err := policy.Start(start); err != nil {
		return err
	}
	rounds := reader{r, shown, make([]int, len(shown))}
	for t := 1; t <= r.To; t++ {
		turn := &pb.Turn{Round: uint32(t), Feedback: rounds.feedback(t - 1), ObserveOnly: t < r.From, WantScores: t > r.Log.Rounds}
		if description.Roster {
			turn.Unavailable = r.unavailable(t)
		}
		response, err := policy.Turn(turn)
		if err != nil {
			return err
		} else if t >= r.From {
			take(r.choice(t, response, shown))
		}
	}
	return nil
}

// shown returns the people who are the policy's arms. One that cannot be told who is unavailable
// is not shown those who never are, so that it spends none of its budget on them.
func (r Replay) shown(description *pb.PolicyServiceDescribeResponse) (shown []int) {
	late, sometimes := 0, 0
	for i, p := range r.People {
		rounds := 0
		for t := r.From; t <= r.To; t++ {
			rounds += indicator.Int(r.Eligible(p, t))
		}
		if description.Roster || rounds > 0 {
			shown, late, sometimes = append(shown, i), late+indicator.Int(p.Joined > 1), sometimes+indicator.Int(rounds <= r.To-r.From)
		}
	}
	note := func(n int, format string) {
		if n > 0 && !description.Roster {
			r.Log.Notef("%s does not read rosters, so "+format, description.About.Name, history.People(n))
		}
	}
	note(len(r.People)-len(shown), "it could not be told who is unavailable. It is not shown the %s who cannot be listed, nor their rows")
	note(sometimes, "it could not be told when %s are unavailable. They are struck from its lists then, which makes those shorter")
	note(late, "it could not be told that %s joined late. It takes them to have rested from the log's start")
	return shown
}

func (r Replay) start(description *pb.PolicyServiceDescribeResponse, shown []int) (*pb.PolicyStart, error) {
	// To a policy that wants full feedback, a semi-bandit log has missing outcomes.
	setting := &pb.Setting{Arms: uint32(len(shown)), Objective: "sum", FullFeedback: r.Feedback != history.SemiBandit || description.NeedsFullFeedback}
	if r.Feedback == history.Enrollment {
		setting.Objective = "enrollment"
	} else if r.Feedback == history.Full && (slices.Contains(description.Objectives, "total") || r.Arms == nil && len(description.Objectives) == 0) {
		setting.Objective = "total" // everyone's outcome counts, but the paper's policies know only its objective
	}
	run := &pb.PolicyRun{Seed: splitmix.Seed(r.Seed, "policy", 1), Knowledge: &pb.Knowledge{}}
	var arms []armsfile.Row
	for _, i := range shown {
		if run.Joined = append(run.Joined, uint32(r.People[i].Joined)); r.Arms != nil {
			arms = append(arms, r.Arms[i])
		}
	}
	if r.Arms != nil {
		setting.Model, run.Knowledge.Model = "rogue", wire.Columns(armsfile.Known(arms, r.Steepness))
	}
	if !description.Roster || !slices.ContainsFunc(run.Joined, func(t uint32) bool { return t > 1 }) {
		run.Joined = nil
	}
	if reason := handle.Unsuited(description, setting); reason != "" {
		return nil, r.Policy.Place.Errorf("%s does not suit this log: %s", description.About.Name, reason)
	}
	options, err := handle.Options(description.About, r.Policy)
	return &pb.PolicyStart{Options: options, Setting: setting, Budget: uint32(min(r.Budget, len(shown))), Horizon: uint32(r.Horizon), Runs: []*pb.PolicyRun{run}}, err
}

func (r Replay) unavailable(t int) *pb.ArmSets {
	var away []uint32
	for i, p := range r.People {
		if t < r.From && !p.In(t) || t >= r.From && !r.Eligible(p, t) {
			away = append(away, uint32(i))
		}
	}
	if away == nil {
		return nil
	}
	return set(away)
}

func set(arms []uint32) *pb.ArmSets {
	return &pb.ArmSets{Sizes: []uint32{uint32(len(arms))}, Arms: arms}
}

func (r Replay) choice(t int, response *pb.PlayResponse, shown []int) Choice {
	c := Choice{Round: t}
	for _, arm := range response.Chosen.Arms {
		if r.Eligible(r.People[shown[arm]], t) {
			c.Chosen = append(c.Chosen, shown[arm])
		}
	}
	if len(response.Scores) > 0 {
		c.Scores = slices.Repeat([]float64{math.NaN()}, len(r.People))
		for arm, score := range response.Scores {
			c.Scores[shown[arm]] = score
		}
	}
	return c
}

// reader goes through the log a round at a time.
type reader struct {
	Replay
	shown []int
	next  []int // each arm's first event that has not been read
}

// feedback returns nil for round 0.
func (r reader) feedback(t int) *pb.Feedback {
	if t == 0 {
		return nil
	}
	var played, observed []uint32
	var outcomes []float64
	for arm, person := range r.shown {
		p, i := r.People[person], r.next[arm]
		if i == len(p.Events) || int(p.Events[i].Round) != t {
			continue
		}
		e := p.Events[i]
		if r.next[arm]++; e.Played {
			played = append(played, uint32(arm))
		}
		// Whoever is enrolled when the policy is asked must be known as such, even after a gap in the log.
		if p.Informative(i, r.Feedback) || r.Feedback == history.Enrollment && e.Success && t+1 >= r.From {
			observed, outcomes = append(observed, uint32(arm)), append(outcomes, indicator.Float(e.Success))
		}
	}
	return &pb.Feedback{Played: set(played), Observed: set(observed), Outcomes: outcomes}
}
