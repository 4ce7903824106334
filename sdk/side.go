package sdk

import (
	"maps"
	"slices"

	pb "cobrah/proto/cobrah/v1"
)

// Columns is named numbers that describe the arms, such as "age" or "weekend".
// A policy always gets one value for each arm, in order.
type Columns map[string][]float64

// Names returns the names in rising order, which unlike a map's is the same in every run and language.
func (c Columns) Names() []string { return slices.Sorted(maps.Keys(c)) }

// Range is the numbers from Min to Max.
type Range struct{ Min, Max float64 }

// HasFeatures is an [Environment] that says who its arms are.
type HasFeatures interface {
	// Features returns one value for each arm in each column. A category is one column of 0 and 1 for each
	// of its values. Every episode must have the same names.
	Features() Columns
}

// HasHiddenFeatures is an [Environment] whose arms have features that no policy is told. An experiment's measures
// can still group arms by them.
type HasHiddenFeatures interface {
	// HiddenFeatures is as [HasFeatures.Features], with other names than those.
	HiddenFeatures() Columns
}

// HasOutcomeTotals is an [Environment] whose arms have outcomes that the policy does not see. Without it, an
// experiment cannot measure such an environment's outcomes.
type HasOutcomeTotals interface {
	// OutcomeTotals is called once, after the last round. It returns the sum of each arm's outcomes, seen or not.
	OutcomeTotals() []float64
}

// HasContext is an [Environment] that says what each round is like.
type HasContext interface {
	// Context is called once before each round, from round 1. A column has one value for each arm, or a
	// single one for all. Every round must have the same names. Draw from [Episode.RoundRand], so that
	// policies meet the same context whatever they play.
	Context(t int) Columns
}

// HasAbsences is an [Environment] in which some arms cannot always be chosen.
type HasAbsences interface {
	// Unavailable is called once before each round, from round 1, and returns the arms that cannot be
	// chosen in it. Step is never given one of them, and Oracle must not return one.
	Unavailable(t int) []int
}

func (r *Range) message() *pb.Range {
	if r == nil {
		return nil
	}
	return &pb.Range{Minimum: r.Min, Maximum: r.Max}
}

func readRange(message *pb.Range) *Range {
	if message == nil {
		return nil
	}
	return &Range{Min: message.Minimum, Max: message.Maximum}
}

// writeContext copies the values, since the runs of a batch may share a buffer.
func writeContext(columns Columns) *pb.Context {
	message := &pb.Context{Columns: make(map[string]*pb.Column, len(columns))}
	for name, values := range columns {
		message.Columns[name] = &pb.Column{Values: slices.Clone(values)}
	}
	return message
}

// readContext gives every arm the value of a column that has one for all.
func readContext(message *pb.Context, arms int) Columns {
	columns := readColumns(message.GetColumns())
	for name, values := range columns {
		if len(values) == 1 {
			columns[name] = slices.Repeat(values, arms)
		}
	}
	return columns
}
