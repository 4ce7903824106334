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
			row[i], err = strconv.ParseFloat(field, 64)
			if err != nil {
				t.Fatal(err)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// readInstance reads a table whose rows are in order, and whose last column may be the cost.
func readInstance(t testing.TB, name string) instance {
	const firstChance = 6
	rows := readCase(t, name)
	actions, states := 0, 0
	for _, row := range rows {
		actions = max(actions, 1+int(row[3]))
		states = max(states, 1+int(row[4]))
	}

	p := instance{costs: make([]int, actions), alwaysSeen: true}
	p.costs[Play] = 1
	var arm *ActionArm
	for _, row := range rows {
		action := int(row[3])
		state := int(row[4])
		if action == Rest && state == 0 {
			arm = NewActionArm(actions, states)
			for range int(row[1]) {
				p.arms = append(p.arms, arm)
				p.first = append(p.first, int(row[2]))
			}
		}
		arm.Rewards[action][state] = row[5]
		probabilities := row[firstChance : firstChance+states]
		floats.ScaleTo(arm.Transitions[action][state], 1/floats.Sum(probabilities), probabilities)
		if len(row) > firstChance+states {
			p.costs[action] = int(row[firstChance+states])
		}
	}
	return p
}

func readArms(t testing.TB, name string) (arms []*Arm, first []int) {
	p := readInstance(t, name)
	for i, arm := range p.arms {
		if i > 0 && arm == p.arms[i-1] {
			arms = append(arms, arms[i-1])
		} else {
			arms = append(arms, arm.onePlay())
		}
	}
	return arms, p.first
}

func drawArm(rng *rand.Rand, states int, density float64) *Arm {
	return drawActionArm(rng, 2, states, density).onePlay()
}

// drawActionArm keeps each move with the given chance, so that low ones give periodic and split arms.
func drawActionArm(rng *rand.Rand, actions, states int, density float64) *ActionArm {
	arm := NewActionArm(actions, states)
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
