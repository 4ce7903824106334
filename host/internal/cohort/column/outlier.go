package column

import (
	"iter"
	"maps"
	"math"
	"slices"
)

// Outlier is a number that is unlikely to be a measurement, with the range of the ordinary ones.
// It may be a code for no answer, a slip of the keys, or a total.
//
// The limits in this file are empirical. TestOutliersAreFound and TestHonestColumnsSeldomHaveOne guard them.
type Outlier struct{ Number, Least, Greatest float64 }

// liesOut reports whether the number is further from the ordinary ones than some multiple of their range.
func (o Outlier) liesOut(ranges float64) bool {
	width := o.Greatest - o.Least
	gap := max(o.Least-o.Number, o.Number-o.Greatest)
	return width > 0 && gap > ranges*width
}

// codes are what surveys write for no answer, for "don't know" and for a refusal: 99, 998, 7777 and the like,
// with either sign. A plain 9, 88 or −1 is too often meant as it stands.
var codes = func() []float64 {
	codes := []float64{-9, -77, -88, 97, -97, 98, -98, 99, -99}
	for ones := 111.0; ones <= 111_111; ones = 10*ones + 1 {
		for _, code := range []float64{7 * ones, 8 * ones, 9*ones - 3, 9*ones - 2, 9*ones - 1, 9 * ones} {
			codes = append(codes, code, -code)
		}
	}
	slices.Sort(codes)
	return codes
}()

func isCode(number float64) bool {
	_, found := slices.BinarySearch(codes, number)
	return found
}

// codeGap is how many ranges away a code must lie, so that a price of 99 beside 0 and 29 is none.
const codeGap = 3

// FindCode finds a code for no answer, however many there are. It must be far from the other numbers, or alone below 0.
func FindCode(numbers iter.Seq[float64]) (Outlier, bool) {
	o := Outlier{Least: math.Inf(1), Greatest: math.Inf(-1)}
	present := map[float64]bool{}
	for number := range numbers {
		if isCode(number) {
			present[number] = true
			continue
		}
		o.Least = min(o.Least, number)
		o.Greatest = max(o.Greatest, number)
	}

	for _, code := range codes {
		o.Number = code
		aloneBelowZero := code < 0 && 0 <= o.Least && o.Least < o.Greatest
		if present[code] && (aloneBelowZero || o.liesOut(codeGap)) {
			return o, true
		}
	}
	return Outlier{}, false
}

// FindOutliers returns each code for no answer, or else a stray number. It takes how often each number occurs.
func FindOutliers(counts map[float64]int) (found []Outlier) {
	rest := maps.Clone(counts)
	for {
		code, isThere := FindCode(maps.Keys(rest))
		if !isThere {
			break
		}
		found = append(found, code)
		delete(rest, code.Number)
	}
	if stray, isThere := findStray(rest); isThere {
		found = append(found, stray)
	}
	return found
}

const (
	// strayGap is how many ranges away any other number must lie. Incomes and distances seldom leave such a gap.
	strayGap = 10
	// mostStrays is the share of the numbers beyond which those far away are a group of their own.
	mostStrays = 0.1
	// fewestNumbers is how many it takes for their range to say what is ordinary.
	fewestNumbers = 20
)

// findStray finds a number that the widest gap parts from all others. It is one of a few, or else
// the only one there, as 0 is among years of birth. It takes how often each number occurs.
func findStray(counts map[float64]int) (Outlier, bool) {
	numbers := slices.Sorted(maps.Keys(counts))
	total := sum(counts, numbers)
	if total < fewestNumbers || len(numbers) < 2 {
		return Outlier{}, false
	}

	split := widestGap(numbers)
	ordinary, strays := numbers[:split], numbers[split:]
	standsAlone := min(len(ordinary), len(strays)) == 1 && len(numbers) > fewestNumbers
	if standsAlone && len(strays) > 1 || !standsAlone && sum(counts, strays) > sum(counts, ordinary) {
		ordinary, strays = strays, ordinary
	}
	o := Outlier{Number: strays[0], Least: ordinary[0], Greatest: ordinary[len(ordinary)-1]}
	areFew := float64(sum(counts, strays)) <= mostStrays*float64(total)
	return o, (areFew || standsAlone) && o.liesOut(strayGap)
}

// widestGap returns the place of the number that is furthest above the one before it.
func widestGap(sorted []float64) int {
	widest := 1
	for i := 2; i < len(sorted); i++ {
		if sorted[i]-sorted[i-1] > sorted[widest]-sorted[widest-1] {
			widest = i
		}
	}
	return widest
}

func sum(counts map[float64]int, numbers []float64) (total int) {
	for _, number := range numbers {
		total += counts[number]
	}
	return total
}
