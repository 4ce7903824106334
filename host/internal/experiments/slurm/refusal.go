package slurm

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"

	"cobrah/internal/fault"
)

// explainRefusal words why sbatch did not queue the array.
func (s Sweep) explainRefusal(ctx context.Context, complaint string, err error) error {
	if errors.Is(err, errNoID) {
		return err
	}
	if !strings.Contains(complaint, "job array specification") {
		return fmt.Errorf("sbatch refused the job array: %w", err)
	}
	config, _ := exec.CommandContext(ctx, "scontrol", "show", "config").Output()
	return explainArraySize(s.Shards, string(config))
}

// arrayLimits are the settings of a cluster that bound an array.
var arrayLimits = []struct {
	name    string
	pattern *regexp.Regexp // finds its value in what `scontrol show config` prints
	unused  int            // how many fewer shards it allows than its value
}{
	// This one bounds the tasks' numbers from 0, and shards start at 1.
	{name: "MaxArraySize", pattern: regexp.MustCompile(`(?m)^MaxArraySize\s*= (\d+)`), unused: 1},
	{name: "max_array_tasks", pattern: regexp.MustCompile(`max_array_tasks=(\d+)`)},
}

func explainArraySize(shards int, config string) error {
	for _, limit := range arrayLimits {
		match := limit.pattern.FindStringSubmatch(config)
		if match == nil {
			continue
		}
		value, _ := strconv.Atoi(match[1])
		most := max(0, value-limit.unused)
		if shards > most {
			return fault.Inputf("--shards is %d, but this cluster's %s is %d, which allows at most %d shards",
				shards, limit.name, value, most)
		}
	}
	return fault.Inputf("sbatch refused an array of %d tasks; "+
		"--shards must be below the cluster's MaxArraySize, which is 1001 by default", shards)
}
