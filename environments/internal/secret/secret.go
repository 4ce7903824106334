// Package secret is the option with which every environment withholds its dynamics.
package secret

import "cobrah/sdk"

// Option declares it.
func Option() sdk.Option {
	return sdk.Option{Name: "dynamics", Default: "told", Choices: []string{"told", "hidden"}, Help: "whether policies are told how the arms move"}
}

// Asked reports whether the options withhold the dynamics.
func Asked(options sdk.Options) bool { return options["dynamics"] == "hidden" }

// Keep takes the whole model out of a world, if the options ask for that.
func Keep(world *sdk.World, options sdk.Options) *sdk.World {
	if start := world.New; Asked(options) {
		world.Model, world.New = "", func(episode *sdk.Episode) sdk.Environment { return silent{start(episode)} }
	}
	return world
}

type silent struct{ sdk.Environment }

func (s silent) Known() sdk.Knowledge {
	return sdk.Knowledge{Objective: s.Environment.Known().Objective}
}
