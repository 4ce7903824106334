//go:build unix && long

package e2e

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestLongTheBridgesEnvironmentWorksInCheckAndInGym(t *testing.T) {
	s := newSpace(t)
	need(t, "pandas")
	s.write("simulator.py", s.blocks("docs/reference/bridge.md", "python")[1])
	printed, _ := s.exits(0, "cobrah", "check", "--", "cobrah", "bridge", "--environment", "--", python(t), "simulator.py")
	s.contains(printed, "0 failed")

	// Each reset starts a run, and the program keeps only as many as are under way at once.
	s.write("simulator.py", s.read("simulator.py")+"    assert len(runs) < 10\n")
	s.withPythonSDK()
	s.exits(0, python(t), "-c", `
import sys, cobrah.gym
env = cobrah.gym.Env(["cobrah", "bridge", "--environment", "--", sys.executable, "simulator.py"], budget=2, horizon=5, arms=4)
def rewards(seed):
    env.reset(seed=seed)
    return tuple(env.step([1, 0, 1, 0])[1] for _ in range(5))
first = [rewards(seed) for seed in range(100)]
assert len(set(first)) > 20 and rewards(7) == first[7]`)
}

// machinesTable is the arms of examples/cpp/machines.cpp, with its default options.
func machinesTable() string {
	const arms, wear = 16, 0.5
	table := "id,played,state,reward,to_0,to_1,start\n"
	for i := 1; i <= arms; i++ {
		breakdown := wear * float64(i) / arms
		table += fmt.Sprintf("m%02[1]d,0,0,0,1,0,1\nm%02[1]d,0,1,1,%[2]v,%[3]v,\nm%02[1]d,1,0,0,0,1,\nm%02[1]d,1,1,1,0,1,\n",
			i, breakdown, 1-breakdown)
	}
	return table
}

func TestLongTheExamplesInCppEqualTheirBundledTwins(t *testing.T) {
	s := newSpace(t)
	need(t, "c++")
	s.must(os.CopyFS(s.dir, os.DirFS(root+"/examples/cpp")))
	s.exits(0, "make", "--always-make", "CXXFLAGS=-Werror")
	for _, command := range []string{"-- ./cucb", "--environment -- ./machines"} {
		printed, _ := s.exits(0, strings.Fields("cobrah check -- cobrah bridge "+command)...)
		s.contains(printed, "0 failed, 0 not run")
	}

	printed, _ := s.exits(0, "cobrah", "run", "experiment.yaml", "--out", "cpp")
	s.contains(printed, "Identical choices in every run: cucb-cpp and cucb.")

	s.write("machines.csv", machinesTable())
	const bridged = "command: [cobrah, bridge, --environment, --, ./machines]"
	const bundled = "use: markov, name: machines, with: {file: machines.csv}"
	experiment := s.read("experiment.yaml")
	s.contains(experiment, bridged)
	s.run(0, "twin", strings.Replace(experiment, bridged, bundled, 1))
	s.sameSummary("cpp", "twin")
}
