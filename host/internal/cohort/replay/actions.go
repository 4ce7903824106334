package replay

import (
	"strconv"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Offered returns the kinds of contact that the policy may choose.
func (r Replay) Offered() []int {
	if r.Only != history.Rest {
		return []int{r.Only}
	}
	return r.Log.Kinds.Actions()
}

// LeastCost returns the cost of the cheapest contact that the policy may choose.
func (r Replay) LeastCost() int {
	if r.Only != history.Rest {
		return r.Log.Kinds.Cost(r.Only)
	}
	return r.Log.Kinds.Cost(r.Log.Kinds.Cheapest())
}

// narrowedTo returns the one kind of contact that a policy is shown, or 0 if it chooses among all.
func (r Replay) narrowedTo(declared *Declaration) (action int, err error) {
	name, kinds := declared.About.Name, r.Log.Kinds
	switch {
	case kinds.Count() == 1:
		return 1, nil
	case r.Model != nil || len(declared.Models) > 0:
		return 0, r.Policy.Place.Errorf("%s, and those that are fitted to a log know one kind of contact. "+
			"Use a policy that needs none, such as %s, without --arms; or count all kinds as one, "+
			"with --values played:%s=1 in place of --costs",
			r.whyArms(name), ModelFreePolicy, strings.Join(kinds.Names(), "=1,played:"))
	case r.Only == history.Rest && !declared.ChoosesActions:
		return 0, r.Policy.Place.Errorf("%s knows one kind of contact; say which it is to give with --action, "+
			"one of %s. Or use a policy that chooses among them, such as %s",
			name, strings.Join(kinds.Names(), ", "), ModelFreePolicy)
	}
	return r.Only, nil
}

func (r Replay) whyArms(policy string) string {
	if r.Model != nil {
		return "--arms gives " + policy + " a model"
	}
	return policy + " needs a model"
}

// protocolActions returns the kinds as a policy is told them. The protocol's names are stricter
// than a log's words, so if any word does not suit, each kind goes by its number.
func protocolActions(kinds history.Kinds) []*pb.Action {
	if !kinds.Named() {
		return nil
	}
	actions := []*pb.Action{{Name: "rest"}}
	for _, kind := range kinds {
		name := strings.Join(strings.Fields(kind.Name), "_")
		actions = append(actions, &pb.Action{Name: name, Cost: uint32(kind.Cost)})
	}
	if wire.CheckActions(actions) != nil {
		for _, action := range kinds.Actions() {
			actions[action].Name = strconv.Itoa(action)
		}
	}
	return actions
}

// isOtherKind reports whether an event is a contact of a kind that the policy is not shown. It is told of the
// contact, which may tire the person, but not of the outcome, which its own kind did not bring.
func (r Replay) isOtherKind(e history.Event) bool {
	return r.Only != history.Rest && e.Played() && int(e.Action) != r.Only
}

// BudgetFor returns the cost that a budget comes to for so many people. It must buy a contact that is on offer.
func (r Replay) BudgetFor(budget spec.Budget, people int) (int, error) {
	kinds := r.Log.Kinds
	cost, err := budget.At(people, kinds.Costs())
	if err == nil && cost < r.LeastCost() {
		return 0, budget.Place.Errorf("a budget of %d buys no %s, which costs %d", cost, kinds.Name(r.Only), r.LeastCost())
	}
	return cost, err
}
