package replay

import (
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Model is arms that a policy can be told of, such as those of an arms file.
type Model interface {
	// Kind is the protocol's name for the model, by which a policy says that it works with it.
	Kind() string
	// Knowledge returns the parameters of some of the arms, by name. An arm may be [StandIn].
	Knowledge(arms []int) map[string][]float64
}

// StandIn is the number of an arm that is typical of a model's, for someone who has none of their own.
const StandIn = -1

// Fallback gives arms to a policy that needs them where the cohort has none.
type Fallback struct {
	// Kind is the kind of model that the user could give.
	Kind string
	// Fit, if set, fits such a model, with an arm for each of the log's people.
	Fit func() (Model, error)
}

// knowledgeOf returns what a policy is told of some arms of a model, which may be nil.
func knowledgeOf(model Model, arms []int) *pb.Knowledge {
	knowledge := &pb.Knowledge{}
	if model != nil {
		knowledge.Model = wire.Columns(model.Knowledge(arms))
	}
	return knowledge
}
