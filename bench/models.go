//go:build linux

package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// slowDraws is how many other cohorts like slow-100 are timed. A few arms take most of the time, so draws differ.
const slowDraws = 6

func models() {
	paper := synthetic("cobrah-sb", 20)

	gaussian := paper
	gaussian.environment = fmt.Sprintf("{use: rogue, with: {outcome: gaussian, file: %q}}", absolute(syntheticArms))
	showRatio("cobrah-sb on Gaussian outcomes, against synthetic-100", speedRatio(gaussian, paper))

	slow := paper
	slow.environment = onFile("rogue", "testdata/cases/slow-100.csv")
	showRatio("cobrah-sb on slow-100, against synthetic-100", speedRatio(slow, paper))

	dir, remove := scratchFolder()
	defer remove()
	for draw := 1; draw <= slowDraws; draw++ {
		file := filepath.Join(dir, "arms.csv")
		must(os.WriteFile(file, drawSlowArms(uint64(draw)), 0o666))
		slow.environment = onFile("rogue", file)
		showRatio(fmt.Sprintf("cobrah-sb on draw %d of such arms, against synthetic-100", draw), speedRatio(slow, paper))
	}
}

// drawSlowArms returns a file of 100 arms from the ranges of slow-100.
func drawSlowArms(seed uint64) []byte {
	rng := rand.New(rand.NewPCG(seed, 0))
	uniform := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	file := []byte("id,d1,d2,q1,q2,k1,k2,theta,b0,a0\n")
	for arm := range 100 {
		d1 := uniform(0.9, 1)
		d2 := uniform(0.9, 1)
		k1 := uniform(0.02, 0.2)
		k2 := -uniform(0.02, 0.2)
		q1 := -uniform(0.2, 1) - k1
		q2 := uniform(0.2, 1) - k2
		theta := rng.Float64()
		b0 := rng.Float64()
		a0 := rng.Float64()
		file = fmt.Appendf(file, "p%d,%g,%g,%g,%g,%g,%g,%g,%g,%g\n", arm, d1, d2, q1, q2, k1, k2, theta, b0, a0)
	}
	return file
}

func longMemory() {
	long := synthetic("cobrah-sb", 1)
	long.environment = onFile("rogue", "testdata/cases/long-memory-100.csv")
	long.horizon = 1000
	show("cobrah-sb on long-memory-100, 1,000 rounds, one replication", "%.0f rounds a CPU second", median(long.speed))
}
