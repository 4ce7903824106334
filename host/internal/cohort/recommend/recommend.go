// Package recommend feeds a log to a policy and asks for the next round's choice.
package recommend

import (
	"cmp"
	"context"
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/plugins/handle"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/armsfile"
	"cobrah/internal/fault"
	"cobrah/internal/mix"
	"cobrah/internal/table"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Question is what to ask a policy.
type Question struct {
	Cohort    *armsfile.Cohort
	Steepness float64
	Log       *history.Log
	Feedback  history.Feedback
	Policy    spec.Entry
	Budget    int
	Horizon   int
	Seed      int64
}

// Answer is the policy's choice, with a score for each arm if it gives any.
type Answer struct {
	ids    []string
	chosen []uint32
	scores []float64
}

// Ask plays the log to the policy. What the plugin prints goes to log.
func (q Question) Ask(ctx context.Context, launcher *launch.Launcher, log *launch.Log) (*Answer, error) {
	rounds, err := q.rounds()
	if err != nil {
		return nil, err
	}
	plugin, err := handle.Find(launcher, "policy", q.Policy, 10*spec.DefaultTimeout) // one turn solves every arm
	if err != nil {
		return nil, err
	}
	policy, err := plugin.Policy(ctx, log)
	if err != nil {
		return nil, err
	}
	defer func() { _ = policy.Close() }()
	description, err := policy.Describe()
	if err != nil {
		return nil, err
	}
	start, err := q.start(description)
	if err != nil {
		return nil, err
	}
	if err := policy.Start(start); err != nil {
		return nil, err
	}
	var response *pb.PlayResponse
	for t, feedback := range rounds {
		last := t == q.Log.Rounds
		if response, err = policy.Turn(&pb.Turn{Round: uint32(t + 1), Feedback: feedback, ObserveOnly: !last, WantScores: last}); err != nil {
			return nil, err
		}
	}
	return &Answer{q.Cohort.IDs, response.Chosen.Arms, response.Scores}, nil
}

func (q Question) start(description *pb.PolicyServiceDescribeResponse) (*pb.PolicyStart, error) {
	// To a policy that wants full feedback, a semi-bandit log has missing outcomes.
	setting := &pb.Setting{
		Arms: uint32(len(q.Cohort.Arms)), Model: "rogue", Objective: "sum",
		FullFeedback: q.Feedback != history.SemiBandit || description.NeedsFullFeedback,
	}
	if q.Feedback == history.Enrollment {
		setting.Objective = "enrollment"
	}
	if reason := handle.Unsuited(description, setting); reason != "" {
		return nil, q.Policy.Place.Errorf("%s does not suit this log: %s", description.About.Name, reason)
	}
	options, err := handle.Options(description.About, q.Policy)
	known := &pb.Knowledge{Model: wire.Columns(armsfile.Known(q.Cohort.Arms, q.Steepness))}
	return &pb.PolicyStart{
		Options: options, Setting: setting, Budget: uint32(q.Budget), Horizon: uint32(q.Horizon),
		Runs: []*pb.PolicyRun{{Seed: mix.Seed(q.Seed, "policy", 1), Knowledge: known}},
	}, err
}

// rounds returns at t the feedback of round t, and nil at 0.
func (q Question) rounds() ([]*pb.Feedback, error) {
	arms, people := make(map[string]int, len(q.Cohort.IDs)), make([]*history.Person, len(q.Cohort.IDs))
	for arm, id := range q.Cohort.IDs {
		arms[id] = arm
	}
	for i, p := range q.Log.People {
		arm, ok := arms[p.ID]
		if !ok {
			first := slices.MinFunc(p.Events, func(a, b history.Event) int { return a.Line - b.Line })
			return nil, q.Log.At(first).Errorf("unknown id %q: it is not in the arms file, whose nearest is %q", p.ID, fault.Nearest(p.ID, q.Cohort.IDs))
		}
		people[arm] = &q.Log.People[i]
	}
	rounds := make([]*pb.Feedback, q.Log.Rounds+1)
	for t := 1; t < len(rounds); t++ {
		rounds[t] = &pb.Feedback{Played: &pb.ArmSets{Sizes: []uint32{0}}, Observed: &pb.ArmSets{Sizes: []uint32{0}}}
	}
	for arm, p := range people {
		for i := 0; p != nil && i < len(p.Events); i++ {
			e := p.Events[i]
			f := rounds[e.Round]
			if e.Played {
				f.Played.Arms, f.Played.Sizes[0] = append(f.Played.Arms, uint32(arm)), f.Played.Sizes[0]+1
			}
			// Whoever is enrolled now must be known as such, even after a gap in the log.
			if p.Informative(i, q.Feedback) || q.Feedback == history.Enrollment && e.Success && e.Round == q.Log.Rounds {
				f.Observed.Arms, f.Observed.Sizes[0] = append(f.Observed.Arms, uint32(arm)), f.Observed.Sizes[0]+1
				if f.Outcomes = append(f.Outcomes, 0); e.Success {
					f.Outcomes[len(f.Outcomes)-1] = 1
				}
			}
		}
	}
	return rounds, nil
}

// Write prints id,score,selected for the chosen and, with all, then for the
// rest, each by falling score.
func (a *Answer) Write(w io.Writer, all bool) error {
	selected, order := make([]int, len(a.ids)), []int{}
	for _, arm := range a.chosen {
		selected[arm] = 1
	}
	for arm := range a.ids {
		if all || selected[arm] == 1 {
			order = append(order, arm)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int {
		if selected[i] != selected[j] || len(a.scores) == 0 {
			return selected[j] - selected[i]
		}
		return cmp.Compare(a.scores[j], a.scores[i])
	})
	records := [][]string{{"id", "score", "selected"}}
	for _, arm := range order {
		score := ""
		if len(a.scores) > 0 {
			score = strings.TrimPrefix(strconv.FormatFloat(a.scores[arm], 'g', 7, 64), "+")
		}
		records = append(records, []string{table.Inert(a.ids[arm]), score, strconv.Itoa(selected[arm])})
	}
	return csv.NewWriter(w).WriteAll(records)
}
