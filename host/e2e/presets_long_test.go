//go:build unix && long

package e2e

import (
	"path/filepath"
	"strings"
	"testing"
)

// The presets run one after another, as each uses every core.
func TestLongEveryPresetRunsWithNoFailure(t *testing.T) {
	s := newSpace(t)
	files, _ := filepath.Glob(filepath.Join(root, "experiments/*.yaml"))
	if len(files) == 0 {
		t.Fatal("no preset was found")
	}
	for _, file := range files {
		preset := strings.TrimSuffix(filepath.Base(file), ".yaml")
		s.exits(0, "cobrah", "run", preset, "--out", preset)
		for _, row := range s.summary(preset) {
			if row["failed"] != "0" || row["mean_reward"] == "" {
				t.Errorf("%s: %v", preset, row)
			}
		}
	}

	// The oracle of habits plans, so no policy may be significantly ahead of it.
	for _, row := range append(s.summary("habits"), s.summary("leaderboard")...) {
		isHabit := strings.Contains(s.read(filepath.Join(root, "experiments/habits.yaml")), "name: "+row["environment"]+",")
		if isHabit && row.number("regret")+row.number("regret_ci") < 0 {
			t.Errorf("%s is ahead of the oracle on %s", row["policy"], row["environment"])
		}
	}
}
