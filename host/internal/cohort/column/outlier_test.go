package column

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func find(numbers []float64) (Outlier, bool) {
	counts := map[float64]int{}
	for _, number := range numbers {
		counts[number]++
	}
	if found := FindOutliers(counts); found != nil {
		return found[0], true
	}
	return Outlier{}, false
}

func TestOutliersAreFound(t *testing.T) {
	ages := slices.Repeat([]float64{20, 35, 50, 65, 80}, 10)
	var years []float64
	for year := range 30 {
		years = append(years, float64(1980+year))
	}
	for _, c := range []struct {
		name           string
		usual, further []float64
		want           Outlier // or none
	}{
		{"a year of birth among ages", ages, []float64{1985, 1990}, Outlier{1985, 20, 80}},
		{"a sign and a slip", ages, []float64{-4500}, Outlier{-4500, 20, 80}},
		{"a common code", ages, slices.Repeat([]float64{999}, 30), Outlier{999, 20, 80}},
		{"the code for don't know", ages, slices.Repeat([]float64{998}, 30), Outlier{998, 20, 80}},
		{"0 for no year", years, slices.Repeat([]float64{0}, 60), Outlier{0, 1980, 2009}},
		{"a code below 0", []float64{0, 4000, 9000}, []float64{-99}, Outlier{-99, 0, 9000}},
		{"a code beside a true 99", ages, []float64{99, -9}, Outlier{-9, 20, 80}},
		{"an age of 99", ages, []float64{99}, Outlier{}},
		{"prices", []float64{0, 29}, []float64{99}, Outlier{}},
		{"a loss among losses", []float64{-40, 0, 70}, []float64{-99}, Outlier{}},
		{"a second group", ages, slices.Repeat([]float64{5000}, 20), Outlier{}},
		{"a rare yes", slices.Repeat([]float64{0}, 99), []float64{1}, Outlier{}},
		{"only codes", nil, slices.Repeat([]float64{-99}, 30), Outlier{}},
		{"too few to tell", []float64{1, 2}, []float64{500}, Outlier{}},
	} {
		got, found := find(slices.Concat(c.usual, c.further))
		if found != (c.want != Outlier{}) || found && got != c.want {
			t.Errorf("%s: got %v, %v; want %v", c.name, got, found, c.want)
		}
	}
}

func TestHonestColumnsSeldomHaveOne(t *testing.T) {
	const columns, mostAlarms = 1000, 5
	rng := rand.New(rand.NewPCG(1, 1))
	for name, draw := range map[string]func() float64{
		"ages":      func() float64 { return float64(18 + rng.IntN(85)) },
		"distances": func() float64 { return math.Round(300 * rng.ExpFloat64()) },
		"incomes":   func() float64 { return math.Round(500 * math.Exp(rng.NormFloat64())) },
	} {
		alarms := 0
		for range columns {
			numbers := make([]float64, 20+rng.IntN(300))
			for i := range numbers {
				numbers[i] = draw()
			}
			if _, found := find(numbers); found {
				alarms++
			}
		}
		if alarms > mostAlarms {
			t.Errorf("%d of %d columns of %s have an outlier", alarms, columns, name)
		}
	}
}
