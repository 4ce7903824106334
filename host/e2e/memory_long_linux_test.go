//go:build long

package e2e

import (
	"fmt"
	"regexp"
	"syscall"
	"testing"

	"github.com/dustin/go-humanize"
)

// Each problem is large enough that its arms outweigh what the host takes for itself.
func TestLongMemoryIsEstimated(t *testing.T) {
	s := newSpace(t)
	for _, environment := range []string{
		"{use: rogue, with: {arms: 500000}}",
		"{use: enrollment, with: {arms: 500000}}",
		"{use: bernoulli, with: {arms: 500000}}",
		"{use: habits, horizon: 120, with: {problem: window, arms: 5000}}",
		"{use: markov, with: {problem: two-state, arms: 200000}}",
		"{use: markov, with: {problem: two-process, arms: 500000}}",
		"{use: markov, with: {problem: collapsing, arms: 10000}}",
		"{use: markov, with: {problem: random-actions, arms: 20000}}",
		"{use: markov, with: {problem: epidemic, arms: 10000}}",
	} {
		const experiment = "horizon: 30\nreplications: 1\nbudget: 5%%\nbound: false\nenvironments: [%s]\npolicies: [none]"
		refusal := s.run(1, "out", fmt.Sprintf(experiment, environment), "--memory", "50MB")
		estimate, err := humanize.ParseBytes(regexp.MustCompile(`needs about (.*) of memory`).FindStringSubmatch(refusal)[1])
		s.must(err)

		run := s.command("cobrah", "run", "e.yaml", "--out", "out", "--workers", "1")
		s.must(run.Run())
		const bytesInUnit = 1024
		peak := run.ProcessState.SysUsage().(*syscall.Rusage).Maxrss * bytesInUnit
		ratio := float64(peak) / float64(estimate)
		t.Logf("%s takes %.2f times its estimate", environment, ratio)
		if ratio < 1.0/3 || ratio > 2 {
			t.Errorf("%s takes %d bytes, and its estimate is %d", environment, peak, estimate)
		}
	}
}
