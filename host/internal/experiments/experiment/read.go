package experiment

import (
	"cmp"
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
		entries("environments", &e.Environments, dir),
		entries("policies", &e.Policies, dir),
	)
}

func (e *Entry) sizeFields() []field {
	return []field{one("horizon", &e.Horizon, between(1, limit.Horizon)), many("budget", &e.Budgets, spec.Scalar.Budget)}
}

func (e *Entry) fields() []field {
	return []field{
		one("use", &e.Use, spec.Scalar.Line),
		one("name", &e.Name, spec.Scalar.Line),
		one("attach", &e.Attach, spec.Scalar.Line),
		many("files", &e.Files, func(s spec.Scalar) (spec.Scalar, error) { return s, nil }),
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
	missing := func(key string) (*Experiment, error) {
		return nil, root.place().Errorf("the experiment has no %s", key)
	}
	if len(e.Environments) == 0 {
		return missing("environments")
	}
	if len(e.Policies) == 0 {
		return missing("policies")
	}
	for _, entry := range e.Policies {
		if entry.Tune != nil && e.Replications < 2 {
			return nil, entry.Tune[0].Place.Errorf("tune scores each replication with the values that did best on other replications, so it needs at least 2 replications")
		}
	}
	for i := range e.Environments {
		entry := &e.Environments[i]
		if entry.Horizon == 0 {
			entry.Horizon = shared.Horizon
		}
		if entry.Budgets == nil {
			entry.Budgets = shared.Budgets
		}
		switch {
		case entry.Horizon == 0:
			return missing("horizon")
		case entry.Budgets == nil:
			return missing("budget")
		case e.BurnIn >= entry.Horizon:
			return nil, root.valueOf("burn_in").place().Errorf("burn_in is %d, which leaves none of the %d rounds", e.BurnIn, entry.Horizon)
		}
	}
	return e, nil
}

func (n node) valueOf(key string) node {
	pairs, _ := n.pairs("")
	for _, p := range pairs {
		if p.key.Value == key {
			return p.value
		}
	}
	return n
}

func entries(key string, to *[]Entry, dir string) field {
	return field{key, func(list node) error {
		for _, n := range list.items() {
			e := Entry{Entry: spec.Entry{Place: n.place(), Dir: dir}}
			fields := e.fields()
			if key == "environments" {
				fields = append(fields, e.sizeFields()...)
			} else {
				fields = append(fields, axes("tune", &e.Tune))
			}
			var err error
			if n.Kind == yaml.ScalarNode {
				err = one("an entry of "+key, &e.Use, spec.Scalar.Line).read(n)
			} else {
				err = n.fields("an entry of "+key, fields)
			}
			if err = cmp.Or(err, e.checkAxes()); err != nil {
				return err
			}
			sources := 0
			for source, given := range map[string]bool{"use": e.Use != "", "command": e.Command != nil, "attach": e.Attach != ""} {
				if given {
					sources, e.Place = sources+1, n.valueOf(source).place()
				}
			}
			if sources != 1 {
				return n.place().Errorf("an entry needs exactly one of use, command and attach")
			}
			*to = append(*to, e)
		}
		return nil
	}}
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
	for _, p := range pairs {
		value, err := p.value.scalar(p.key.Value)
		if err != nil {
			return err
		}
		value.Place = p.key.place()
		e.With = append(e.With, spec.Setting{Key: p.key.Value, Scalar: value})
	}
	return err
}

func between(least, most int64) func(spec.Scalar) (int, error) {
	return func(s spec.Scalar) (int, error) {
		n, err := s.Int(least, most)
		return int(n), err
	}
}
