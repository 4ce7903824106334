// Package catalog knows which plugins can be named: the environments that are built
// into the host, and the programs that are installed.
package catalog

import (
	"maps"
	"slices"

	"cobrah/environments/bernoulli"
	"cobrah/environments/enrollment"
	"cobrah/environments/habits"
	"cobrah/environments/markov"
	"cobrah/environments/rogue"
	"cobrah/sdk"
)

// The kinds of plugin.
const (
	Policy      = "policy"
	Environment = "environment"
)

// bundled is the one place where the host names an environment.
var bundled = []func() sdk.EnvironmentPlugin{
	rogue.Plugin,
	enrollment.Plugin,
	bernoulli.Plugin,
	markov.Plugin,
	habits.Plugin,
}

// Bundled returns the environments that run in the host's process, by name.
func Bundled() map[string]sdk.EnvironmentPlugin {
	byName := map[string]sdk.EnvironmentPlugin{}
	for _, describe := range bundled {
		plugin := describe()
		byName[plugin.Name] = plugin
	}
	return byName
}

// Names lists the plugins of a kind that `use` can name.
func Names(kind string) []string {
	names := installedNames(kind)
	if kind == Environment {
		names = slices.AppendSeq(names, maps.Keys(Bundled()))
	}
	slices.Sort(names)
	return slices.Compact(names)
}
