package experiment

import (
	"math"
	"strings"

	"go.yaml.in/yaml/v3"

	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/limit"
)

// fields lists the keys of an experiment. shared takes the horizon and budget of
// the environments that have none of their own.
func (e *Experiment) fields(dir string, shared *Entry) []field {
	return append(shared.sizeFields(),
		one("seed", &e.Seed, func(s spec.Scalar) (int64, error) { return s.Int(math.MinInt64, math.MaxInt64) }),
		one("replications", &e.Replications, between(1, limit.Runs)),
		one("burn_in", &e.BurnIn, between(0, limit.Horizon)),
		one("timeout", &e.Timeout, spec.Scalar.Duration),
		one("bound", &e.Bound, spec.Scalar.Bool),
		one("skip_unsuited", &e.SkipUnsuited, spec.Scalar.Bool),
		entries("environments", &e.Environments, dir, (*Entry).environmentFields),
		entries("policies", &e.Policies, dir, (*Entry).policyFields),
	)
}

func (e *Entry) sizeFields() []field {
	return []field{
		one("horizon", &e.Horizon, between(1, limit.Horizon)),
		many("budget", &e.Budgets, spec.Scalar.Budget),
	}
}

func (e *Entry) environmentFields() []field { return append(e.commonFields(), e.sizeFields()...) }

func (e *Entry) policyFields() []field {
	return append(e.commonFields(), axes("tune", &e.Tune), one("action", &e.Action, spec.Scalar.Line))
}

func (e *Entry) commonFields() []field {
	return []field{
		one("use", &e.Use, spec.Scalar.Line),
		one("name", &e.Name, spec.Scalar.Line),
		one("attach", &e.Attach, spec.Scalar.Line),
		many("files", &e.Files, asWritten),
		{"command", e.readCommand},
		{"with", e.readWith},
		axes("sweep", &e.Sweep),
	}
}

func read(root node, dir string) (*Experiment, error) {
	e := &Experiment{Seed: 1, Replications: 10, Timeout: spec.DefaultTimeout, Bound: true}
	var shared Entry
	if err := root.fields("an experiment", e.fields(dir, &shared)); err != nil {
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
		if entry.Tune != nil && e.Replications < 2 {
			return entry.Tune[0].Place.Errorf("tune scores each replication with the values that did best " +
				"on other replications, so it needs at least 2 replications")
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
		}
	}
	return nil
}

// entries is a field with a list of entries, whose keys fieldsOf gives.
func entries(key string, to *[]Entry, dir string, fieldsOf func(*Entry) []field) field {
	return field{key, func(list node) error {
		if list.empty() {
			return nil
		}
		for _, item := range list.items() {
			e := Entry{Entry: spec.Entry{Dir: dir}}
			if err := e.read(item, "an entry of "+key, fieldsOf(&e)); err != nil {
				return err
			}
			*to = append(*to, e)
		}
		return nil
	}}
}

// read takes a mapping, or a bare name that stands for its `use`.
func (e *Entry) read(n node, what string, fields []field) error {
	if n.Kind == yaml.ScalarNode {
		e.Place = n.place()
		return one(what, &e.Use, spec.Scalar.Line).read(n)
	}
	if err := n.fields(what, fields); err != nil {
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
	return many("command", &e.Command, func(s spec.Scalar) (string, error) { return s.Text, nil }).read(n)
}

func (e *Entry) readWith(n node) error {
	if n.empty() {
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

func between(least, most int64) func(spec.Scalar) (int, error) {
	return func(s spec.Scalar) (int, error) {
		n, err := s.Int(least, most)
		return int(n), err
	}
}
