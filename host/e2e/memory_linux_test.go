package e2e

import (
	"fmt"
	"strings"
	"testing"
)

func withManyArms(environment string, horizon int, policies string) string {
	const experiment = "horizon: %d\nreplications: 2\nbudget: 5%%\nbound: false\nenvironments: [%s]\npolicies: [%s]\n"
	return fmt.Sprintf(experiment, horizon, environment, policies)
}

func TestWhatCannotFitIsRefusedInOneLine(t *testing.T) {
	s := newSpace(t)
	s.write("e.yaml", withManyArms("{use: rogue, with: {arms: 5000000}}", 3, "cucb"))
	for command, want := range map[string]string{
		"ulimit -v 4000000; cobrah run e.yaml --out out": "of memory, and ",
		"cobrah run e.yaml --out out --memory 4GB":       "needs about 5.1 GB of memory, and there is 4.0 GB",
		"cobrah trace e.yaml --memory 1GB":               "and there is 1.0 GB",
	} {
		_, message := s.exits(1, "sh", "-c", command)
		s.contains(message, "a run of rogue, with 5000000 arms and 3 rounds", want)
		if strings.Count(message, "\n") != 1 {
			t.Errorf("%s says more than a line:\n%.2000s", command, message)
		}
	}
	_, message := s.exits(2, "cobrah", "run", "e.yaml", "--memory", "8")
	s.contains(message, "a size such as 8GB")
}

func TestLittleMemoryChangesNoResult(t *testing.T) {
	s := newSpace(t)
	experiment := withManyArms("{use: bernoulli, with: {arms: 20000}}", 3, "cucb, random")
	s.run(0, "roomy", experiment)
	s.run(0, "tight", experiment, "--memory", "50MB", "--workers", "4")
	s.sameSummary("roomy", "tight")
}
