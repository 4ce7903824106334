package pairing

import (
	"strings"
	"testing"

	pb "cobrah/proto/cobrah/v1"
)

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
		action, reason := Action(&pb.PolicyServiceDescribeResponse{ChoosesActions: c.chooses}, c.setting, c.budget, c.named)
		if action != c.action || !strings.Contains(reason, c.reason) || (reason == "") != (c.reason == "") {
			t.Errorf("%+v: action %d, reason %q", c, action, reason)
		}
	}
}
