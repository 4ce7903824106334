package experiment

import (
	"slices"

	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
)

// Axis is an option, and the values that a sweep or a tune gives it.
type Axis struct {
	Key    string
	Place  fault.Place
	Values []spec.Scalar
}

func axes(key string, to *[]Axis) field {
	return field{key, func(n node) error {
		pairs, err := n.pairs(key)
		if err != nil {
			return err
		}
		if len(pairs) == 0 {
			return n.place().Errorf("%s names no option; write it as {OPTION: [VALUE, VALUE]}", key)
		}
		for _, p := range pairs {
			axis := Axis{Key: p.key.Value, Place: p.key.place()}
			if err := many(axis.Key, &axis.Values, asWritten).read(p.value); err != nil {
				return err
			}
			*to = append(*to, axis)
		}
		return nil
	}}
}

// Axes returns those of the sweep, and then those of the tune.
func (e *Entry) Axes() []Axis { return slices.Concat(e.Sweep, e.Tune) }

func (e *Entry) checkAxes() error {
	given := map[string]bool{}
	for _, setting := range e.With {
		given[setting.Key] = true
	}
	variants := 1
	for _, axis := range e.Axes() {
		if given[axis.Key] {
			return axis.Place.Errorf("%s is under more than one of with, sweep and tune; keep one", axis.Key)
		}
		given[axis.Key] = true
		variants *= len(axis.Values)
		if variants > limit.Variants {
			return axis.Place.Errorf("the entry's values make more combinations than the limit of %d", limit.Variants)
		}
	}
	return nil
}

// Variants returns each combination of the axes' values, in their order; the last changes fastest.
// An entry without axes has one, which is empty.
func (e *Entry) Variants() [][]spec.Setting {
	variants := [][]spec.Setting{nil}
	for _, axis := range e.Axes() {
		var longer [][]spec.Setting
		for _, variant := range variants {
			for _, value := range axis.Values {
				longer = append(longer, append(slices.Clip(variant), spec.Setting{Key: axis.Key, Scalar: value}))
			}
		}
		variants = longer
	}
	return variants
}
