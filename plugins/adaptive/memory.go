package main

import (
	"runtime/debug"

	"github.com/dustin/go-humanize"

	"cobrah/internal/machine"
)

// This file refuses a model that will not fit in the memory, before any of it is made.

const (
	// These are the sizes of the model's numbers.
	float32Bytes, float64Bytes = 4, 8
	// fixedArmBytes is what an arm takes whatever the model's size: its structs, and its part of a round's messages.
	fixedArmBytes = 600
	// bytesForEachAction is an arm's plan, bonuses and gains for one kind of play.
	bytesForEachAction = 2*maxAge*float32Bytes + 120
	// squareMatrices is about how many square matrices of the features, or of the context, are alive at once.
	squareMatrices = 6
	// From largeModel bytes on, the model is most of the heap, and garbage may add only gcPercent to it.
	largeModel, gcPercent = 18 << 20, 10
	// garbageFactor allows for that garbage, and for what the allocator rounds up.
	garbageFactor = 1.2
)

// modelBytes returns about how much memory a model takes. Most of it is the factor of each arm's posterior.
func modelBytes(setting modelSetting) float64 {
	features, context := float64(len(setting.features)), float64(setting.contextColumns)
	if isWide(setting) {
		setting.contextColumns = len(contextSummary{})
	}
	size := float64(newLayout(setting.playActions, setting.contextColumns).size)
	posterior := size*(size+1)/2*float32Bytes + size*float64Bytes
	arm := fixedArmBytes + posterior + float64(setting.playActions*bytesForEachAction)
	return float64(setting.armCount)*arm + squareMatrices*(features*features+context*context)*float64Bytes
}

// requireMemory ends the run, with advice, if a model will not fit.
func (p *policy) requireMemory(setting modelSetting) {
	need := modelBytes(setting)
	if need < largeModel {
		return
	}
	debug.SetGCPercent(gcPercent)
	need *= garbageFactor
	memory := machine.FindMemory()
	room := min(memory.Together, memory.Own)
	if need > float64(room) {
		p.Fail("its model would take about %s of memory, and %s is free. That is for %d arms or people, "+
			"with kinds of play: %d, features: %d, and columns of context: %d. Merge kinds that are alike, "+
			"name fewer features, or split the people into groups and give each its share of the budget",
			humanize.Bytes(uint64(need)), humanize.Bytes(uint64(room)),
			setting.armCount, setting.playActions, len(setting.features), setting.contextColumns)
	}
}
