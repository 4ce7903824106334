package simulation

import "cobrah/sdk"

// DynamicsOption declares the option `dynamics`, with which every environment can hide how its arms move.
func DynamicsOption() sdk.Option {
	return sdk.Option{
		Name:    "dynamics",
		Default: "told",
		Choices: []string{"told", "hidden"},
		Help:    "whether policies are told how the arms move",
	}
}

// DynamicsHidden reports whether the options ask for the dynamics to be hidden.
func DynamicsHidden(options sdk.Options) bool { return options["dynamics"] == "hidden" }

// HideDynamicsIfAsked takes the whole model out of a world, if the options ask for that. The objective is still told.
func HideDynamicsIfAsked(world *sdk.World, options sdk.Options) {
	if !DynamicsHidden(options) {
		return
	}
	world.Model = ""
	start := world.New
	world.New = func(episode *sdk.Episode) sdk.Environment { return withoutModel{start(episode)} }
}

type withoutModel struct{ sdk.Environment }

func (e withoutModel) Known() sdk.Knowledge {
	return sdk.Knowledge{Objective: e.Environment.Known().Objective}
}

// Features passes on those of the arms, which are told also where the dynamics are hidden.
func (e withoutModel) Features() sdk.Columns {
	if described, ok := e.Environment.(sdk.HasFeatures); ok {
		return described.Features()
	}
	return nil
}
