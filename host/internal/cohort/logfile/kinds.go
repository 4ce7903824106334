package logfile

import (
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// restWords mean no contact in a log that has kinds of contact, beside the usual words for no.
var restWords = []string{history.RestName, "rest"}

// ParseCosts reads pairs such as text=1 and call=4. values are the log's other words.
func ParseCosts(pairs []string, values Values) (history.Kinds, error) {
	if len(pairs) > limit.Actions {
		return nil, fault.Inputf("--costs has %d kinds of contact, and the limit is %d", len(pairs), limit.Actions)
	}
	var kinds history.Kinds
	for _, pair := range pairs {
		kind, err := parseKind(pair)
		if err != nil {
			return nil, err
		}
		if _, twice := FindKind(kinds, kind.Name); twice {
			return nil, fault.Inputf("--costs has %q twice", kind.Name)
		}
		if _, given := values[word{role: "played", text: canonical(kind.Name)}]; given {
			return nil, fault.Inputf("--costs and --values both give %q a meaning; keep one", kind.Name)
		}
		kinds = append(kinds, kind)
	}
	return kinds, nil
}

func parseKind(pair string) (history.Kind, error) {
	name, text, found := strings.Cut(pair, "=")
	name = strings.TrimSpace(name)
	if !found || name == "" {
		return history.Kind{}, fault.Inputf("--costs: %q must be KIND=COST, as in --costs text=1,call=4. "+
			"A cost is a whole number, and a comma parts two kinds", pair)
	}
	if table.MeansNothing(name) || table.MeansNo(name) || slices.Contains(restWords, table.Spelling(name)) {
		return history.Kind{}, fault.Inputf("--costs: %q means no contact, which costs nothing; leave it out", name)
	}

	cost, err := strconv.Atoi(strings.TrimSpace(text))
	if err == nil && cost == 0 {
		return history.Kind{}, fault.Inputf("--costs: the cost of %s is 0, and must be at least 1. "+
			"If the word means no contact, leave it out and give --values %s", name, wording.Argument("played:"+name+"=0"))
	}
	if err != nil || cost < 1 || cost > limit.Cost {
		return history.Kind{}, fault.Inputf("--costs: the cost of %s is %q; it must be a whole number from 1 to %d. "+
			"For fractions, give the costs and the budget in a smaller unit, such as minutes", name, text, limit.Cost)
	}
	return history.Kind{Name: name, Cost: cost}, nil
}

// FindKind returns the action that a word names, and whether it names one.
func FindKind(kinds history.Kinds, text string) (action int, found bool) {
	spelling := table.Spelling(text)
	i := slices.IndexFunc(kinds, func(kind history.Kind) bool { return table.Spelling(kind.Name) == spelling })
	return i + 1, i >= 0
}
