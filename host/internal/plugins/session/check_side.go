package session

import (
	"maps"
	"slices"

	pb "cobrah/proto/cobrah/v1"
)

func namesOf(columns map[string]*pb.Column) []string { return slices.Sorted(maps.Keys(columns)) }

func hasNames(columns map[string]*pb.Column, names []string) bool {
	lacks := func(name string) bool { return columns[name] == nil }
	return len(columns) == len(names) && !slices.ContainsFunc(names, lacks)
}

// noteSides takes from the answer to a start what all later ones must agree with.
func (c *checker) noteSides(response *pb.SimulateResponse) *Failure {
	c.absences = response.Unavailable != nil
	c.features = namesOf(response.Knowledge[0].GetFeatures())
	if len(response.Contexts) > 0 {
		c.context = namesOf(response.Contexts[0].GetColumns())
	}
	seen := map[string]bool{}
	for _, name := range slices.Concat(c.features, c.context) {
		if !isName(name) {
			return failf(0, "gave a feature or context the name %.120q; a name is one line of at most %d bytes",
				name, nameBytes)
		}
		if seen[name] {
			return failf(0, "gave the name %q to both a feature and a column of context", name)
		}
		seen[name] = true
	}
	return nil
}

// featuresOf checks the features of one run. If runs disagree on the names, none of them is to blame.
func (c *checker) featuresOf(known *pb.Knowledge, run int) *Failure {
	features := known.GetFeatures()
	if !hasNames(features, c.features) {
		return failf(Unknown, "gave one run the features %q and another %q; all must have the same names",
			c.features, namesOf(features))
	}
	for _, name := range c.features {
		values := features[name].Values
		if len(values) != c.arms {
			return failf(run, "gave the feature %q %d values for %d arms", name, len(values), c.arms)
		}
		if arm := slices.IndexFunc(values, notFinite); arm >= 0 {
			return failf(run, "gave %v as the feature %q of arm %d", values[arm], name, arm)
		}
	}
	return nil
}

// comingRound checks what a response says of the next round, and puts the unavailable arms in rising order.
func (c *checker) comingRound(response *pb.SimulateResponse) *Failure {
	if response.Unavailable != nil {
		if !c.absences {
			return failf(Unknown, "set unavailable after a step, but not after the start; empty sets will do there")
		}
		if failure := c.sets(response.Unavailable, "made unavailable"); failure != nil {
			return failure
		}
	}
	contexts := response.Contexts
	if len(contexts) == 0 && len(c.context) == 0 {
		return nil
	}
	if len(contexts) != c.runs {
		return failf(Unknown, "gave a context for %d runs of %d; every round must have the columns %q",
			len(contexts), c.runs, c.context)
	}
	for run, context := range contexts {
		if failure := c.contextOf(context.GetColumns(), run); failure != nil {
			return failure
		}
	}
	return nil
}

func (c *checker) contextOf(columns map[string]*pb.Column, run int) *Failure {
	if !hasNames(columns, c.context) {
		return failf(Unknown, "gave the context %q, and before it %q; every round and run must have the same names",
			namesOf(columns), c.context)
	}
	for _, name := range c.context {
		values := columns[name].Values
		if len(values) != 1 && len(values) != c.arms {
			return failf(run, "gave the context %q %d values; it must have one for each of the %d arms, or one for all",
				name, len(values), c.arms)
		}
		if i := slices.IndexFunc(values, notFinite); i >= 0 {
			return failf(run, "gave %v in the context %q", values[i], name)
		}
	}
	return nil
}
