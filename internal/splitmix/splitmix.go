// Package splitmix turns seeds and counters into random bits.
package splitmix

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
)

// golden is 2⁶⁴ divided by the golden ratio, made odd.
const golden = 0x9e3779b97f4a7c15

// Child returns output n of the SplitMix64 generator that starts at seed
// (Steele, Lea and Flood, 2014). For one seed, no two n give the same child.
func Child(seed, n uint64) uint64 {
	z := seed + n*golden
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Seed returns the seed of a role, such as "environment" or "policy", in one replication.
// Replications never share one, and a policy's says nothing of its environment's.
func Seed(experiment int64, role string, replication int) uint64 {
	root := sha256.Sum256(fmt.Append(nil, role, "/", experiment))
	return Child(binary.LittleEndian.Uint64(root[:]), uint64(replication))
}

// Named returns the seed that a number names under another seed. Unlike [Child] it cannot be inverted, so whoever
// picks the number cannot aim at a seed.
func Named(seed, number uint64) uint64 {
	hash := sha256.Sum256(fmt.Append(nil, seed, "/", number))
	return binary.LittleEndian.Uint64(hash[:])
}

// Luck returns a number, uniform on the open interval (0, 1), that depends on
// the seed, the arm and the round (from 1) alone.
func Luck(seed uint64, arm, round int) float64 {
	bits := Child(Child(seed, uint64(round)), uint64(arm))
	return (float64(int64(bits>>12)) + 0.5) / (1 << 52)
}

// Rand returns a generator that is independent of the seed's Luck.
func Rand(seed uint64) *rand.Rand {
	root := Child(seed, 0)
	return rand.New(rand.NewPCG(Child(root, 1), Child(root, 2)))
}

// RoundRand returns a generator for one round (from 1), which is independent of the seed's Luck and Rand.
func RoundRand(seed uint64, round int) *rand.Rand {
	const ofRounds = 3 // Rand takes the root's first two children
	root := Child(seed, 0)
	return Rand(Child(Child(root, ofRounds), uint64(round)))
}
