package markov

import (
	"encoding/csv"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// readCase returns the rows of a reference table, with the number in each id for the id.
func readCase(t testing.TB, name string) (rows [][]float64) {
	file, err := os.Open("../testdata/cases/markov/" + name + ".csv")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		record[0] = record[0][1:]
		row := make([]float64, len(record))
		for i, field := range record {
			if row[i], err = strconv.ParseFloat(field, 64); err != nil {
				t.Fatal(err)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func readArms(t testing.TB, name string) (arms []*Arm, first []int) {
	var arm *Arm
	for _, row := range readCase(t, name) {
		action, state := int(row[3]), int(row[4])
		if action == Rest && state == 0 {
			arm = NewArm(len(row) - 6)
			for range int(row[1]) {
				arms, first = append(arms, arm), append(first, int(row[2]))
			}
		}
		arm.Rewards[action][state] = row[5]
		floats.ScaleTo(arm.Transitions[action][state], 1/floats.Sum(row[6:]), row[6:])
	}
	return arms, first
}

// drawArm keeps each move with the given chance, so that low ones give periodic and split arms.
func drawArm(rng *rand.Rand, states int, density float64) *Arm {
	arm := NewArm(states)
	for action, rows := range arm.Transitions {
		for s, row := range rows {
			row[rng.IntN(states)] = rng.ExpFloat64()
			for j := range row {
				if rng.Float64() < density {
					row[j] = rng.ExpFloat64()
				}
			}
			floats.Scale(1/floats.Sum(row), row)
			arm.Rewards[action][s] = 2*rng.Float64() - 0.5
		}
	}
	return arm
}
