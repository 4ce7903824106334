//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
)

// The paper's synthetic experiment.
const (
	syntheticArms    = "testdata/cases/synthetic-100.csv"
	syntheticHorizon = 4000
)

// workload is an experiment with one policy and the bound switched off. Its texts are YAML.
type workload struct {
	policy, environment, budget string
	horizon, replications       int
	flags                       []string
}

func synthetic(policy string, replications int) workload {
	return workload{
		policy:       policy,
		environment:  onFile("rogue", syntheticArms),
		budget:       "20%",
		horizon:      syntheticHorizon,
		replications: replications,
	}
}

// onFile is the entry of an environment whose arms come from a file.
func onFile(environment, file string) string {
	return fmt.Sprintf("{use: %s, with: {file: %q}}", environment, absolute(file))
}

func absolute(path string) string {
	path, err := filepath.Abs(path)
	must(err)
	return path
}

const experimentFormat = `bound: false
horizon: %d
replications: %d
budget: %s
environments: [%s]
policies: [%s]
`

func (w workload) run() usage {
	dir, remove := scratchFolder()
	defer remove()
	file := filepath.Join(dir, "bench.yaml")
	text := fmt.Sprintf(experimentFormat, w.horizon, w.replications, w.budget, w.environment, w.policy)
	must(os.WriteFile(file, []byte(text), 0o666))

	command := []string{host, "run", file, "--out", filepath.Join(dir, "out")}
	return measure(append(command, w.flags...)...)
}

// speed is rounds a CPU second.
func (w workload) speed() float64 { return float64(w.horizon*w.replications) / w.run().cpu }

// speedRatio is how many times as fast the first is as the second.
func speedRatio(first, second workload) float64 {
	return median(func() float64 { return first.speed() / second.speed() })
}

func scratchFolder() (dir string, remove func()) {
	dir, err := os.MkdirTemp("", "cobrah-bench")
	must(err)
	return dir, func() { _ = os.RemoveAll(dir) }
}
