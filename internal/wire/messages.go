package wire

import pb "cobrah/proto/cobrah/v1"

// Clear empties sets and keeps their memory.
func Clear(sets *pb.ArmSets) {
	sets.Sizes = sets.Sizes[:0]
	sets.Arms = sets.Arms[:0]
	sets.Actions = sets.Actions[:0]
}

// Add appends one run's set.
func Add(sets *pb.ArmSets, arms []int) {
	all := sets.Arms
	for _, arm := range arms {
		all = append(all, uint32(arm))
	}
	sets.Arms = all
	sets.Sizes = append(sets.Sizes, uint32(len(arms)))
}

// Cut takes the first n elements off *rest and returns them.
func Cut[T any](rest *[]T, n uint32) []T {
	head := (*rest)[:n]
	*rest = (*rest)[n:]
	return head
}

// Ints refills dst with arms.
func Ints(dst []int, arms []uint32) []int {
	dst = dst[:0]
	for _, arm := range arms {
		dst = append(dst, int(arm))
	}
	return dst
}

// Columns wraps named parameters for a Knowledge message.
func Columns(values map[string][]float64) map[string]*pb.Column {
	columns := make(map[string]*pb.Column, len(values))
	for name, column := range values {
		columns[name] = &pb.Column{Values: column}
	}
	return columns
}
