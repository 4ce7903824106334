package session

import (
	"math/bits"
	"slices"
)

// armMarks has a bit for each arm. It finds duplicates in a set and sorts it, both in linear time.
type armMarks []uint64

const wordBits = 64

func newArmMarks(arms int) armMarks { return make(armMarks, (arms+wordBits-1)/wordBits) }

func (m armMarks) has(arm uint32) bool { return m[arm/wordBits]&(1<<(arm%wordBits)) != 0 }

func (m armMarks) add(arm uint32) { m[arm/wordBits] |= 1 << (arm % wordBits) }

// wordsPerArm is about what an arm costs in a comparison sort, counted in words scanned. It affects only speed.
const wordsPerArm = 16

// sortAndClear puts the set of marked arms in rising order, and clears the marks.
func (m armMarks) sortAndClear(set []uint32) {
	if len(m) > wordsPerArm*len(set) {
		for _, arm := range set {
			m[arm/wordBits] = 0
		}
		slices.Sort(set)
		return
	}
	sorted := set[:0]
	for i, word := range m {
		for word != 0 {
			sorted = append(sorted, uint32(wordBits*i+bits.TrailingZeros64(word)))
			word &= word - 1 // drops the lowest bit
		}
	}
	clear(m)
}
