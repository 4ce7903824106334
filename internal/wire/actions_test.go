package wire

import (
	"fmt"
	"strings"
	"testing"

	pb "cobrah/proto/cobrah/v1"
)

func TestCheckActions(t *testing.T) {
	rest := &pb.Action{Name: "rest"}
	text := &pb.Action{Name: "text", Cost: 1}
	for want, actions := range map[string][]*pb.Action{
		"<nil>":                   {rest, text, {Name: "2", Cost: 4}, {Name: "visite_à-domicile", Cost: 9}},
		"action 0 must be rest":   {text},
		"there are 0":             {rest},
		`"Text" comes twice`:      {rest, text, {Name: "Text", Cost: 2}},
		"the cost of call is 0":   {rest, {Name: "call"}},
		"is another's number":     {rest, {Name: "2", Cost: 1}},
		`the name "=sum" must be`: {rest, {Name: "=sum", Cost: 1}},
	} {
		if got := fmt.Sprint(CheckActions(actions)); !strings.Contains(got, want) {
			t.Errorf("%v: %s, want %q", actions, got, want)
		}
	}
}

func TestASettingWithoutActionsHasOnePlayAtCostOne(t *testing.T) {
	named := &pb.Setting{Actions: []*pb.Action{{Name: "rest"}, {Name: "text", Cost: 2}, {Name: "call", Cost: 5}}}
	for want, setting := range map[string]*pb.Setting{"1 [0 1]": {}, "2 [0 2 5]": named} {
		if got := fmt.Sprint(ActiveActions(setting), Costs(setting)); got != want {
			t.Errorf("%v: %s, want %s", setting, got, want)
		}
	}
}
