package analysis

import (
	"hash/maphash"
	"math"

	"gonum.org/v1/gonum/floats"

	"cobrah/host/internal/experiments/results"
)

// Digest is equal for two series whose finished runs have the same choices and mean rewards.
// It holds within one process.
type Digest uint64

var digestSeed = maphash.MakeSeed()

func (d *Digest) add(run *results.Record) {
	parts := [5]uint64{
		uint64(*d),
		uint64(run.Replication),
		maphash.Bytes(digestSeed, run.Choices),
		maphash.Bytes(digestSeed, run.Actions),
		math.Float64bits(floats.Sum(run.ExpectedRewards)),
	}
	*d = Digest(maphash.Comparable(digestSeed, parts))
}
