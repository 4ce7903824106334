package session

import (
	"strings"
	"testing"

	pb "cobrah/proto/cobrah/v1"
)

func TestUnsuited(t *testing.T) {
	choosy := &pb.PolicyServiceDescribeResponse{Models: []string{"a", "b"}, Objectives: []string{"sum"}, NeedsFullFeedback: true}
	for want, setting := range map[string]*pb.Setting{
		"":                          {Model: "b", Objective: "sum", FullFeedback: true},
		`the model a or b, not "c"`: {Model: "c", Objective: "sum", FullFeedback: true},
		"the dynamics are hidden":   {Model: "a-hidden", Objective: "sum", FullFeedback: true},
		"the objective sum":         {Model: "a", Objective: "total", FullFeedback: true},
		"full feedback":             {Model: "a", Objective: "sum"},
	} {
		if got := Unsuited(choosy, setting); !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%v: %q, want %q", setting, got, want)
		}
		if got := Unsuited(&pb.PolicyServiceDescribeResponse{}, setting); got != "" {
			t.Errorf("a policy that declares nothing: %s", got)
		}
	}
}

func TestWhichActionAPolicySees(t *testing.T) {
	onePlay := &pb.Setting{}
	several := &pb.Setting{Actions: []*pb.Action{{Name: "rest"}, {Name: "text", Cost: 1}, {Name: "call", Cost: 4}}}
	for _, c := range []struct {
		chooses bool
		setting *pb.Setting
		budget  int
		named   string
		action  int
		reason  string
	}{
		{setting: onePlay, budget: 1, action: 1},
		{setting: onePlay, budget: 1, named: "1", action: 1},
		{setting: onePlay, budget: 1, named: "2", reason: "the kinds of play are 1 (play)"},
		{setting: several, budget: 4, reason: "needs an `action`, one of 1 (text), 2 (call)"},
		{setting: several, budget: 4, named: "Call", action: 2},
		{setting: several, budget: 4, named: "2", action: 2},
		{setting: several, budget: 3, named: "call", reason: "costs 4, which the budget of 3 does not buy"},
		{setting: several, budget: 4, named: "rest", reason: "the kinds of play are"},
		{setting: several, budget: 4, named: "-1", reason: "the kinds of play are"},
		{setting: several, budget: 4, chooses: true, action: 0},
		{setting: several, budget: 4, chooses: true, named: "text", action: 1},
	} {
		action, reason := FixedAction(&pb.PolicyServiceDescribeResponse{ChoosesActions: c.chooses}, c.setting, c.budget, c.named)
		if action != c.action || !strings.Contains(reason, c.reason) || (reason == "") != (c.reason == "") {
			t.Errorf("%+v: action %d, reason %q", c, action, reason)
		}
	}
}
