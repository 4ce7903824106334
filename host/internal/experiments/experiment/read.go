package experiment

import (
	"math"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
)

// fields lists the keys of an experiment. shared takes the horizon, budget and history of
// the environments that have none of their own.
func (e *Experiment) fields(dir string, shared *Entry) []field {
	return append(shared.problemFields(),
		single("seed", &e.Seed, func(s spec.Scalar) (int64, error) { return s.Int(math.MinInt64, math.MaxInt64) }),
		single("replications", &e.Replications, between(1, limit.Runs)),
		single("burn_in", &e.BurnIn, between(0, limit.Horizon)),
		single("timeout", &e.Timeout, spec.Scalar.Duration),
		single("bound", &e.Bound, spec.Scalar.Bool),
		single("skip_unsuited", &e.SkipUnsuited, spec.Scalar.Bool),
		field{"measures", e.readMeasures},
		field{"rank_by", e.readRankBy},
		entries("environments", &e.Environments, dir, (*Entry).environmentFields),
		entries("policies", &e.Policies, dir, (*Entry).policyFields),
	)
}

func (e *Entry) problemFields() []field {
	return []field{
		single("horizon", &e.Horizon, between(1, limit.Horizon)),
		list("budget", &e.Budgets, spec.Scalar.Budget),
		e.historyField(),
	}
}

func (e *Entry) environmentFields() []field {
	return slices.Concat(e.pluginFields(), []field{axes("sweep", &e.Sweep)}, e.problemFields())
}

func (e *Entry) policyFields() []field {
	own := []field{axes("sweep", &e.Sweep), axes("tune", &e.Tune), {"train", e.readTrain}}
	return slices.Concat(e.pluginFields(), own, e.limitFields())
}

// limitFields lists the keys that hold a policy to a part of its problem.
func (e *Entry) limitFields() []field {
	ownBudget := func(s spec.Scalar) (*spec.Budget, error) {
		budget, err := s.Budget()
		return &budget, err
	}
	return []field{single("action", &e.Action, spec.Scalar.Line), single("budget", &e.Budget, ownBudget)}
}

func (e *Entry) pluginFields() []field {
	return []field{
		single("use", &e.Use, spec.Scalar.Line),
		single("name", &e.Name, spec.Scalar.Line),
		single("attach", &e.Attach, spec.Scalar.Line),
		list("files", &e.Files, asWritten),
		{"command", e.readCommand},
		{"with", e.readWith},
	}
}

// read reads the root of an experiment file, whose paths are relative to dir.
func read(root node, dir string) (*Experiment, error) {
	e := &Experiment{Seed: 1, Replications: 10, Timeout: spec.DefaultTimeout, Bound: true, root: root, dir: dir}
	shared := Entry{Entry: spec.Entry{Dir: dir}}
	if err := root.readFields("an experiment", e.fields(dir, &shared)); err != nil {
		return nil, err
	}
	for i := range e.Environments {
		entry := &e.Environments[i]
		if entry.Horizon == 0 {
			entry.Horizon = shared.Horizon
		}
		if entry.Budgets == nil {
			entry.Budgets = shared.Budgets
		}
		if entry.History == nil {
			entry.History = shared.History
		}
		if entry.History != nil && entry.History.Rounds == 0 {
			entry.History = nil
		}
	}
	if err := e.check(root); err != nil {
		return nil, err
	}
	return e, nil
}

// check refuses an experiment that lacks a key, or whose keys do not fit together.
// It may lack policies, which the command line can add.
func (e *Experiment) check(root node) error {
	missing := func(key string) error { return root.place().Errorf("the experiment has no %s", key) }
	if len(e.Environments) == 0 {
		return missing("environments")
	}
	for _, entry := range e.Policies {
		if err := e.checkTune(entry); err != nil {
			return err
		}
	}
	for _, entry := range e.Environments {
		switch {
		case entry.Horizon == 0:
			return missing("horizon")
		case entry.Budgets == nil:
			return missing("budget")
		case e.BurnIn >= entry.Horizon:
			place := root.valueOf("burn_in").place()
			return place.Errorf("burn_in is %d, which leaves none of the %d rounds", e.BurnIn, entry.Horizon)
		case entry.History != nil && entry.History.Rounds >= entry.Horizon:
			return entry.History.Place.Errorf("the history has %d rounds, which leaves none of the horizon of %d",
				entry.History.Rounds, entry.Horizon)
		}
	}
	return e.checkRankBy()
}

// entries is a field with a list of entries, whose keys fieldsOf gives.
func entries(key string, to *[]Entry, dir string, fieldsOf func(*Entry) []field) field {
	return field{key, func(n node) error {
		if n.isNull() {
			return nil
		}
		for _, item := range n.items() {
			e := Entry{Entry: spec.Entry{Dir: dir}}
			if err := e.read(item, "an entry of "+key, fieldsOf(&e)); err != nil {
				return err
			}
			*to = append(*to, e)
		}
		return nil
	}}
}

// read reads an entry: a mapping, or a bare name that stands for the entry's `use`.
func (e *Entry) read(n node, what string, fields []field) error {
	if n.Kind == yaml.ScalarNode {
		e.Place = n.place()
		return single(what, &e.Use, spec.Scalar.Line).read(n)
	}
	if err := n.readFields(what, fields); err != nil {
		return err
	}
	if err := e.checkAxes(); err != nil {
		return err
	}

	var given []string
	if e.Use != "" {
		given = append(given, "use")
	}
	if e.Command != nil {
		given = append(given, "command")
	}
	if e.Attach != "" {
		given = append(given, "attach")
	}
	if len(given) != 1 {
		return n.place().Errorf("an entry needs exactly one of use, command and attach")
	}
	e.Place = n.valueOf(given[0]).place()
	return nil
}

func (e *Entry) readCommand(n node) error {
	if words := strings.Fields(n.Value); len(words) > 1 {
		return n.place().Errorf("no shell reads a command, so write it as a list: [%s]", strings.Join(words, ", "))
	}
	return list("command", &e.Command, func(s spec.Scalar) (string, error) { return s.Text, nil }).read(n)
}

func (e *Entry) readWith(n node) error {
	if n.isNull() {
		return nil
	}
	pairs, err := n.pairs("with")
	if err != nil {
		return err
	}
	for _, p := range pairs {
		value, err := p.value.scalar(p.key.Value)
		if err != nil {
			return err
		}
		value.Place = p.key.place()
		e.With = append(e.With, spec.Setting{Key: p.key.Value, Scalar: value})
	}
	return nil
}

func asWritten(s spec.Scalar) (spec.Scalar, error) { return s, nil }

// between returns a parser of the whole numbers from least to most.
func between(least, most int64) func(spec.Scalar) (int, error) {
	return func(s spec.Scalar) (int, error) {
		n, err := s.Int(least, most)
		return int(n), err
	}
}

// axes is a field that maps options to lists of their values, as sweep and tune do.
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
			if err := list(axis.Key, &axis.Values, asWritten).read(p.value); err != nil {
				return err
			}
			*to = append(*to, axis)
		}
		return nil
	}}
}

// checkAxes refuses an option that is set twice, and too many combinations of values.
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

// field is a key of a mapping, and the function that reads its value.
type field struct {
	key  string
	read func(node) error
}

// readFields reads a mapping whose keys must be among the fields. what names the mapping in an error.
func (n node) readFields(what string, fields []field) error {
	pairs, err := n.pairs(what)
	if err != nil {
		return err
	}
	var keys []string
	for _, f := range fields {
		keys = append(keys, f.key)
	}
	for _, p := range pairs {
		i := slices.Index(keys, p.key.Value)
		if i < 0 {
			return p.key.place().Errorf("%s", fault.Unknown("key", p.key.Value, keys))
		}
		if err := fields[i].read(p.value); err != nil {
			return err
		}
	}
	return nil
}

// single is a field with a single value, which parse converts.
func single[T any](key string, to *T, parse func(spec.Scalar) (T, error)) field {
	return field{key, func(n node) error {
		s, err := n.scalar(key)
		if err != nil {
			return err
		}
		*to, err = parse(s)
		return err
	}}
}

// list is a field with a list of one or more values.
func list[T any](key string, to *[]T, parse func(spec.Scalar) (T, error)) field {
	return field{key, func(n node) error {
		items := n.items()
		if len(items) == 0 {
			return n.place().Errorf("%s is an empty list", key)
		}
		*to = make([]T, len(items))
		for i, item := range items {
			if err := single(key, &(*to)[i], parse).read(item); err != nil {
				return err
			}
		}
		return nil
	}}
}
