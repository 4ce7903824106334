package pairing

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
