//go:build unix && long

package e2e

import (
	"strings"
	"testing"
)

func TestLongTheNotebookRuns(t *testing.T) {
	s := newSpace(t)
	need(t, "jupyter")
	s.withPythonSDK()
	s.env = append(s.env, "JUPYTER_RUNTIME_DIR="+s.dir, "IPYTHONDIR="+s.dir)
	printed, _ := s.exits(0, python(t), "-c", `import sys, nbclient, nbformat
notebook = nbclient.execute(nbformat.read(sys.argv[1], 4))
for cell in notebook.cells:
    for output in cell.get("outputs", ()):
        print(output.get("data", {}).get("text/html", ""))`, root+"/examples/notebook.ipynb")
	s.contains(printed, "</svg>Rested</td>", "<th>policy.fatigue</th>", "</svg>Thompson</td>")
	rows := s.summary("results/notebook")
	if rows[2].number("mean_reward") < 0.97*rows[0].number("mean_reward") {
		t.Errorf("its Thompson sampling is far behind the bundled one: %v", rows)
	}
}

func TestLongTheTrainedExampleEarnsMostOfTheBoundOnTheConveyor(t *testing.T) {
	s := newSpace(t)
	need(t, "pandas")
	s.withPythonSDK()
	s.write("pooled.py", s.read(root+"/sdk/python/examples/pooled.py"))
	s.write("pooled.yaml", strings.Replace(s.read(root+"/sdk/python/examples/pooled.yaml"), "python3", python(t), 1))
	printed, _ := s.exits(0, "cobrah", "run", "pooled.yaml", "--out", "out")
	for line := range strings.Lines(s.blocks("docs/guides/training.md", "text")[0]) {
		s.contains(printed, strings.TrimSpace(line))
	}

	const trainedShare, untrainedShare = 0.9, 0.01
	rows := s.summary("out")
	if share := rows[0].number("mean_reward") / rows[0].number("bound"); share < trainedShare {
		t.Errorf("the trained policy earns %v of the bound", share)
	}
	if share := rows[1].number("mean_reward") / rows[1].number("bound"); share > untrainedShare {
		t.Errorf("a learner earns %v of the bound, so the problem needs no training", share)
	}
}

func TestLongTheGuidesFirstTrainingBeatsRandomPlay(t *testing.T) {
	s := newSpace(t)
	s.withPythonSDK()
	const guide = "docs/guides/training.md"
	s.write("learner.py", s.blocks(guide, "python")[0])
	s.write("learner.yaml", strings.Replace(s.blocks(guide, "yaml")[0], "[learner", "["+python(t)+", learner", 1))
	s.exits(0, "sh", "-ec", s.blocks(guide, "sh")[0])

	rows := s.summary("results/learner")
	trained, random := rows[1], rows[2]
	if trained.number("mean_reward") < random.number("mean_reward")+random.number("mean_reward_ci") {
		t.Errorf("the trained policy does no better than random: %v", rows)
	}
}

func TestLongTheGuideToTrainingsScriptWorks(t *testing.T) {
	s := newSpace(t)
	need(t, "pandas")
	s.withPythonSDK()
	s.exits(0, python(t), "-c", s.blocks("docs/guides/training.md", "python")[1])
	rows := s.summary("results/search")
	trained, random := rows[1], rows[2]
	if trained.number("mean_reward") < random.number("mean_reward")+random.number("mean_reward_ci") {
		t.Errorf("the trained policy does no better than random: %v", rows)
	}
}
