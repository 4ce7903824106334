package bridge

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"cobrah/sdk"
)

// shape is the size of a problem. Its methods read the arrays of an answer, which have a value for each arm.
// Each returns nil for an array that is absent.
type shape struct {
	arms    int
	actions []sdk.Action // rest, and then the others
}

func (s shape) checkLength(name string, given list[number]) error {
	if len(given) != s.arms {
		return fmt.Errorf("%s has %d values for %d arms", name, len(given), s.arms)
	}
	return nil
}

// scores reads numbers that may be infinite.
func (s shape) scores(name string, given list[number]) ([]float64, error) {
	if given == nil {
		return nil, nil
	}
	values := floats(given)
	if i := slices.IndexFunc(values, math.IsNaN); i >= 0 {
		return nil, fmt.Errorf(`value %d of %s is null or NaN; write an infinity as "Inf" or "-Inf"`, i+1, name)
	}
	return values, s.checkLength(name, given)
}

// indices reads whole numbers from 0 to count − 1. An error says that each must be what is meant.
func (s shape) indices(name string, given list[number], count int, meant string) ([]int, error) {
	if given == nil {
		return nil, nil
	}
	values := make([]int, len(given))
	for i, value := range given {
		values[i] = int(value)
		if number(values[i]) != value || values[i] < 0 || values[i] >= count {
			return nil, fmt.Errorf("value %d of %s is %v; it must be %s", i+1, name, value, meant)
		}
	}
	return values, s.checkLength(name, given)
}

// marked reads an array of 1 and 0, and returns the arms that have 1.
func (s shape) marked(name string, given list[number]) ([]int, error) {
	marks, err := s.indices(name, given, 2, "1 or 0")
	return choiceOf(marks).Arms, err
}

// play reads the number of each arm's action.
func (s shape) play(given list[number]) ([]int, error) {
	return s.indices("play", given, len(s.actions), "an action's number: "+s.listActions())
}

// choiceOf returns the plays among the actions of all arms.
func choiceOf(actions []int) (choice sdk.Choice) {
	for arm, action := range actions {
		if action > 0 {
			choice.Arms = append(choice.Arms, arm)
			choice.Actions = append(choice.Actions, action)
		}
	}
	return choice
}

// gains reads what each action adds to rest, by action and arm.
func (s shape) gains(given list[list[number]]) (gains [][]float64, err error) {
	if given == nil {
		return nil, nil
	}
	if len(given) != len(s.actions) {
		return nil, fmt.Errorf("gains has values for %d actions, but these are %s", len(given), s.listActions())
	}

	gains = make([][]float64, len(given))
	for number, action := range s.actions {
		gains[number], err = s.scores("gains for "+action.Name, given[number])
		if err != nil {
			return nil, err
		}
		if number > 0 && gains[number] == nil {
			return nil, fmt.Errorf("the gains of %s are missing", action.Name)
		}
	}
	if slices.ContainsFunc(gains[0], func(gain float64) bool { return gain != 0 }) {
		return nil, errors.New("the gains of rest must be null or all 0, since a gain is what a play adds to rest")
	}
	return gains, nil
}

func (s shape) listActions() string {
	var items []string
	for number, action := range s.actions {
		items = append(items, fmt.Sprintf("%d (%s)", number, action.Name))
	}
	return strings.Join(items, ", ")
}

func floats(given list[number]) []float64 {
	values := make([]float64, len(given))
	for i, value := range given {
		values[i] = float64(value)
	}
	return values
}
