package wire

import (
	"sync"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	pb "cobrah/proto/cobrah/v1"
)

// ShallowCopy returns a message with every field of the given one, whose lists, maps and inner messages it shares.
// It is the way to change one field of a message that others still read, as no field can be forgotten.
func ShallowCopy[M proto.Message](message M) M {
	from := message.ProtoReflect()
	to := from.New()
	from.Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
		to.Set(field, value)
		return true
	})
	to.SetUnknown(from.GetUnknown())
	return to.Interface().(M)
}

// NextTurn returns what a policy is told of an environment's response: each field that a Turn has under the same
// name, such as the feedback and the contexts. The turn shares them with the response. A Turn has no field for
// the rewards, so no policy sees those.
func NextTurn(response *pb.SimulateResponse) *pb.Turn {
	return forward(response, &pb.Turn{}, turnFields())
}

// Simulated is [NextTurn] for a policy that trains, which is also shown the knowledge and the rewards.
func Simulated(response *pb.SimulateResponse) *pb.Simulated {
	return forward(response, &pb.Simulated{}, simulatedFields())
}

// forwardedField is a field that a SimulateResponse and a message for a policy have under one name.
type forwardedField struct{ from, to protoreflect.FieldDescriptor }

var (
	turnFields      = sync.OnceValue(func() []forwardedField { return forwardedFields(&pb.Turn{}) })
	simulatedFields = sync.OnceValue(func() []forwardedField { return forwardedFields(&pb.Simulated{}) })
)

func forwardedFields(message proto.Message) (fields []forwardedField) {
	ofResponse := (&pb.SimulateResponse{}).ProtoReflect().Descriptor().Fields()
	ofMessage := message.ProtoReflect().Descriptor().Fields()
	for i := range ofMessage.Len() {
		if namesake := ofResponse.ByName(ofMessage.Get(i).Name()); namesake != nil {
			fields = append(fields, forwardedField{from: namesake, to: ofMessage.Get(i)})
		}
	}
	return fields
}

func forward[M proto.Message](response *pb.SimulateResponse, message M, fields []forwardedField) M {
	from := response.ProtoReflect()
	to := message.ProtoReflect()
	for _, field := range fields {
		if from.Has(field.from) {
			to.Set(field.to, from.Get(field.from))
		}
	}
	return message
}

// Clear empties sets and keeps their memory.
func Clear(sets *pb.ArmSets) {
	sets.Sizes = sets.Sizes[:0]
	sets.Arms = sets.Arms[:0]
	sets.Actions = sets.Actions[:0]
}

// Add appends one run's set of arms to the sets of its batch.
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

// Ints converts arms to ints, in the memory of dst.
func Ints(dst []int, arms []uint32) []int {
	dst = dst[:0]
	for _, arm := range arms {
		dst = append(dst, int(arm))
	}
	return dst
}

// Columns wraps named columns of numbers for a Knowledge or a Context message.
func Columns(values map[string][]float64) map[string]*pb.Column {
	columns := make(map[string]*pb.Column, len(values))
	for name, column := range values {
		columns[name] = &pb.Column{Values: column}
	}
	return columns
}
