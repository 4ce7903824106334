package replay

import (
	"strconv"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/wire"
	"cobrah/internal/wording"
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
	case r.Model != nil:
		return 0, fault.Inputf("the arms of --arms know one kind of contact. Leave them out, and %s learns what "+
			"each kind does; %s", ModelFreePolicy, r.orAsOneKind())
	case len(declared.Models) > 0:
		return 0, r.Policy.Place.Errorf("%s needs arms, and those that are fitted to a log know one kind of contact. "+
			"Use a policy that needs none, such as %s; %s", name, ModelFreePolicy, r.orAsOneKind())
	case r.Only == history.Rest && !declared.ChoosesActions:
		return 0, r.Policy.Place.Errorf("%s knows one kind of contact; say which it is to give with --action, "+
			"one of %s. Or use a policy that chooses among them, such as %s",
			name, strings.Join(kinds.Names(), ", "), ModelFreePolicy)
	}
	return r.Only, nil
}

// orAsOneKind is the remedy for what knows no kinds of contact.
func (r Replay) orAsOneKind() string {
	var pairs []string
	for _, name := range r.Log.Kinds.Names() {
		pairs = append(pairs, "played:"+name+"=1")
	}
	replaced := "--costs"
	if r.Only != history.Rest {
		replaced = "--costs and --action"
	}
	return "or count all kinds as one, with --values " + wording.ListArgument(pairs...) + " in place of " + replaced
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
// Under enrollment it must be told that too, or it would list people who are enrolled.
func (r Replay) isOtherKind(e history.Event) bool {
	return r.Only != history.Rest && e.Played() && int(e.Action) != r.Only && r.Feedback != history.Enrollment
}

// noteOtherKinds says what a policy that gives one of several kinds of contact is told of the others.
func (r Replay) noteOtherKinds(declared *Declaration) {
	if r.Only == history.Rest || r.Log.Kinds.Count() == 1 {
		return
	}
	others := "It is told of the other contacts, but not of their outcomes"
	if r.Feedback == history.Enrollment {
		others = "It takes the other contacts for that kind too, as it must know who is enrolled"
	}
	r.Log.Notef("by --action, %s gives only the contact %q. %s", declared.About.Name, r.Log.Kinds.Name(r.Only), others)
}

// BudgetFor returns the cost that a budget comes to for so many people. It buys at least one contact on offer.
func (r Replay) BudgetFor(budget spec.Budget, people int) (int, error) {
	cost, err := budget.At(people, r.Log.Kinds.Costs())
	switch {
	case err != nil || cost >= r.LeastCost():
		return cost, err
	case budget.IsShare():
		return r.LeastCost(), nil
	}
	return 0, budget.Place.Errorf("budget %d buys no %s, which costs %d", cost, r.Log.Kinds.Name(r.Only), r.LeastCost())
}
