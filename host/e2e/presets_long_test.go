//go:build unix && long

package e2e

import (
	"path/filepath"
	"strings"
	"testing"
)

// The presets run one after another, as each uses every core. They share a folder, so that a run which two of them
// have in common is played once.
func TestLongEveryPresetRunsWithNoFailure(t *testing.T) {
	shared := newSpace(t)
	files, _ := filepath.Glob(filepath.Join(root, "experiments/*.yaml"))
	if len(files) == 0 {
		t.Fatal("no preset was found")
	}
	for _, file := range files {
		preset := strings.TrimSuffix(filepath.Base(file), ".yaml")
		if preset == "leaderboard" { // it would take a third of all the tests' time; published_long_test.go samples it
			continue
		}
		t.Run(preset, func(t *testing.T) {
			// Collecting garbage less often saves about a tenth of the time, and changes no result.
			s := &space{T: t, dir: shared.dir, env: []string{"GOGC=400"}}
			s.exits(0, "cobrah", "run", preset, "--out", "out")
			rows := s.summary("out")
			for _, r := range rows {
				if r["failed"] != "0" || r["mean_reward"] == "" {
					t.Errorf("%v", r)
				}
			}
			switch preset {
			case "habits":
				s.adaptiveLeadsRandomOnTheHabits(rows)
				s.nobodyPassesTheOracleOfHabits(rows)
			case "fairness":
				_, fromFirstFigure, _ := strings.Cut(s.read("out/report.html"), "<figure")
				firstFigure, _, _ := strings.Cut(fromFirstFigure, "</figure>")
				s.contains(firstFigure, "trade-off")
			}
		})
	}
}

// adaptiveLeads gives each problem of habits the least by which adaptive's reward must pass random's.
var adaptiveLeads = map[string]float64{
	"blocking": 3.7, "rotting": 0.75, "rising": 2.9, "window": 3.5, "churn": -0.4,
	"weekly": 2.6, "delayed": 2.8, "seasons": 0.5, "backfire": 2.2,
}

func (s *space) adaptiveLeadsRandomOnTheHabits(summary []row) {
	rows := map[[2]string]row{}
	for _, r := range summary {
		rows[[2]string{r["environment"], r["policy"]}] = r
	}
	for problem, want := range adaptiveLeads {
		adaptive := rows[[2]string{problem, "adaptive"}]
		random := rows[[2]string{problem, "random"}]
		lead := adaptive.number("mean_reward") - random.number("mean_reward")
		s.Logf("%s: %+.2f", problem, lead)
		if lead < want {
			s.Errorf("on %s the lead is %v, want %v", problem, lead, want)
		}
	}
}

// The oracle of habits plans, so no policy may be significantly ahead of it.
func (s *space) nobodyPassesTheOracleOfHabits(summary []row) {
	habits := s.read(filepath.Join(root, "experiments/habits.yaml"))
	for _, r := range summary {
		isHabit := strings.Contains(habits, "name: "+r["environment"]+",")
		if isHabit && r.number("regret")+r.number("regret_ci") < 0 {
			s.Errorf("%s is ahead of the oracle on %s", r["policy"], r["environment"])
		}
	}
}
