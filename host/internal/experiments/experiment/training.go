package experiment

// This file reads what comes before a policy is tested: the keys train and history.

import (
	"go.yaml.in/yaml/v3"

	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
)

// TrainRounds is the key of the axis that a list of rounds under `train` adds to an entry's sweep.
const TrainRounds = "train.rounds"

// TrainingRounds reads the rounds of one training.
var TrainingRounds = between(1, limit.TrainingRounds)

func (e *Entry) readTrain(n node) error {
	train := &spec.Train{Place: n.place()}
	readRounds := func(n node) error {
		if n.Kind != yaml.SequenceNode {
			return single("rounds", &train.Rounds, TrainingRounds).read(n)
		}
		train.Swept = true
		axis := Axis{Key: TrainRounds, Place: n.place()}
		checked := func(s spec.Scalar) (_ spec.Scalar, err error) {
			train.Rounds, err = TrainingRounds(s) // until a variant takes its own
			return s, err
		}
		err := list("rounds", &axis.Values, checked).read(n)
		e.Sweep = append(e.Sweep, axis)
		return err
	}
	if n.Kind != yaml.MappingNode {
		return n.place().Errorf("train needs its rounds, as in train: {rounds: 10000}")
	}
	err := n.readFields("train", []field{
		{"rounds", readRounds},
		single("once", &train.Once, spec.Scalar.Bool),
		single("timeout", &train.Timeout, spec.Scalar.Duration),
	})
	if err == nil && train.Rounds == 0 {
		return n.place().Errorf("train needs its rounds, as in train: {rounds: 10000}")
	}
	e.Train = train
	return err
}

// History is the first rounds of a problem, which one policy plays for every entry.
type History struct {
	Place  fault.Place // of the rounds
	Rounds int         // 0 sets aside the experiment's history for one environment
	Policy Entry
}

// historyField reads the key history, whose policy is random unless it names another.
func (e *Entry) historyField() field {
	return field{"history", func(n node) error {
		h := &History{Rounds: -1, Policy: Entry{Entry: spec.Entry{Dir: e.Dir, Place: n.place(), Use: "random"}}}
		readPolicy := func(n node) error {
			h.Policy.Use = ""
			return h.Policy.read(n, "the policy of a history", append(h.Policy.pluginFields(), h.Policy.limitFields()...))
		}
		if n.Kind == yaml.MappingNode {
			fields := []field{single("rounds", &h.Rounds, between(0, limit.Horizon)), {"policy", readPolicy}}
			if err := n.readFields("history", fields); err != nil {
				return err
			}
		}
		if h.Rounds < 0 {
			return n.place().Errorf("history needs its rounds, as in history: {rounds: 20, policy: random}")
		}
		h.Place = n.valueOf("rounds").place()
		e.History = h
		return nil
	}}
}
