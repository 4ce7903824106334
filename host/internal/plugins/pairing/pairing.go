// Package pairing decides whether a policy can play in an environment.
package pairing

import (
	"fmt"
	"slices"
	"strings"

	pb "cobrah/proto/cobrah/v1"
)

// Unsuited says why a policy cannot play in a setting, or nothing if it can.
func Unsuited(policy *pb.PolicyServiceDescribeResponse, setting *pb.Setting) string {
	if !accepts(policy.GetModels(), setting.Model) {
		models := strings.Join(policy.Models, " or ")
		if setting.Model == "" || strings.HasSuffix(setting.Model, "-hidden") {
			return fmt.Sprintf("it must be told the model %s, and here the dynamics are hidden, or the environment "+
				"declares no model", models)
		}
		return fmt.Sprintf("it needs the model %s, not %q", models, setting.Model)
	}
	if !accepts(policy.GetObjectives(), setting.Objective) {
		objectives := strings.Join(policy.Objectives, " or ")
		return fmt.Sprintf("it needs the objective %s, not %q", objectives, setting.Objective)
	}
	if policy.GetNeedsFullFeedback() && !setting.FullFeedback {
		return "it needs full feedback, not semi-bandit feedback"
	}
	return ""
}

// accepts reports whether a kind is among those that a policy declares. Declaring none accepts any.
func accepts(declared []string, kind string) bool {
	return len(declared) == 0 || slices.Contains(declared, kind)
}
