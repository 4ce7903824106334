package merge

import (
	"context"
	"slices"

	"cobrah/host/internal/experiments/results"
)

// areShards reports whether any of the folders is a shard. Shard 1/1 beside others is a whole experiment.
func areShards(dirs []string) bool {
	return slices.ContainsFunc(dirs, func(dir string) bool {
		folder, err := results.Open(dir)
		if err != nil {
			return false
		}
		count := folder.Manifest.Shard.Count
		return count > 1 || count == 1 && len(dirs) == 1
	})
}

func prepareShards(dirs []string) (*Plan, error) {
	shards, err := results.OpenShards(dirs)
	if err != nil {
		return nil, err
	}
	var used processors
	for _, shard := range shards {
		makers, err := shard.Makers()
		if err != nil {
			return nil, err
		}
		used.add(shard.Dir, makers)
	}

	write := func(_ context.Context, folder *results.Folder) error { return folder.MergeShards(shards) }
	return &Plan{Write: write, Warnings: used.warnings()}, nil
}
