// Package results is the results folder: a manifest that says what was asked
// for, and one file for each run, named by a key of all that decided it.
package results

import (
	"fmt"
	"slices"

	"cobrah/host/internal/experiments/measure"
	"cobrah/internal/limit"
)

// Format is the version of the folder's layout. A change needs a migration, and
// a folder of the old format under testdata/results.
const Format = 1

// Manifest is the resolved experiment.
type Manifest struct {
	Format       int           `json:"format"`
	Cobrah       string        `json:"cobrah"`
	Name         string        `json:"name"`
	Seed         int64         `json:"seed"`
	Replications int           `json:"replications"`
	BurnIn       int           `json:"burn_in"`
	Timeout      string        `json:"timeout"`
	Environments []Environment `json:"environments"`
	Policies     []Plugin      `json:"policies"`
	measure.Set
	Shard  Shard   `json:"shard,omitzero"`
	Merged *Merged `json:"merged,omitempty"` // set if whole experiments were joined

	Packed string `json:"packed,omitempty"` // the checksum of the file with the series that were taken from packs
	packed map[Place]*Packed
}

// Merged says how a folder was joined from whole experiments.
type Merged struct {
	Parts    []Part   `json:"parts"`
	Warnings []string `json:"warnings,omitempty"` // those that concern no one environment
}

// Part is an experiment that went into a merge.
type Part struct {
	Folder string `json:"folder"` // a short name for it
	Name   string `json:"name"`
	Cobrah string `json:"cobrah"`
}

// Origin is what a plugin of a merged folder was in the experiment that ran it.
type Origin struct {
	Folder string `json:"folder"` // as in its Part
	Entry  string `json:"entry"`
	Key    string `json:"key"`
}

// Command returns the command that writes such a folder, and that finishes it after an interruption.
func (m *Manifest) Command() string {
	if m.Merged != nil {
		return "cobrah merge"
	}
	return "cobrah run"
}

// sound reports whether the values are such as a host can have written.
func (m *Manifest) sound() bool {
	if m.Format < 1 || m.Cobrah == "" || len(m.Environments) == 0 || len(m.Policies) == 0 {
		return false
	}
	if m.Replications < 1 || m.Replications > limit.Runs || m.BurnIn < 0 || !m.Shard.sound() || !m.Sound() {
		return false
	}
	for _, e := range m.Environments {
		if e.Arms < 1 || e.Arms > limit.Arms || e.Horizon <= m.BurnIn || e.Horizon > limit.Horizon {
			return false
		}
		if rounds := e.HistoryRounds(); rounds < 0 || rounds >= e.Horizon {
			return false
		}
		if len(e.Budgets) == 0 || !e.soundActions() || e.MostPlays(slices.Min(e.Budgets)) < 1 {
			return false
		}
	}
	return true
}

// Warnings returns the warnings of all environments, each once: the variants of a sweep often share theirs.
func (m *Manifest) Warnings() (warnings []string) {
	seen := map[string]bool{}
	for _, environment := range m.Environments {
		for _, warning := range environment.Warnings {
			if !seen[warning] {
				seen[warning] = true
				warnings = append(warnings, warning)
			}
		}
	}
	return warnings
}

// Plugin is a policy or an environment with its options set.
type Plugin struct {
	Name    string         `json:"name"`
	Plugin  string         `json:"plugin"` // its own name
	Version string         `json:"version"`
	Command []string       `json:"command,omitempty"`
	Options map[string]any `json:"options"`
	Files   []File         `json:"files"`
	Action  string         `json:"action,omitempty"` // the one kind of play that a policy's entry names
	Budget  string         `json:"budget,omitempty"` // the count or share that a policy's entry holds it to
	Train   *Train         `json:"train,omitempty"`
	Key     string         `json:"key"` // of its code, arguments, options and files, and the three fields above
	Origin  *Origin        `json:"origin,omitempty"`
	Variant
}

// Limits returns what holds a policy to a part of its problem: its action and its budget, where it has them.
func (p *Plugin) Limits() (limits Values) {
	if p.Action != "" {
		limits = append(limits, Value{Option: "action", Text: p.Action})
	}
	if p.Budget != "" {
		limits = append(limits, Value{Option: "budget", Text: p.Budget})
	}
	return limits
}

// Train says how a policy trains before it is tested.
type Train struct {
	Rounds int  `json:"rounds"`         // the most
	Once   bool `json:"once,omitempty"` // whether all replications share one training
}

// String words a training for a message, also where there is none.
func (t *Train) String() string {
	switch {
	case t == nil:
		return "none"
	case t.Once:
		return fmt.Sprintf("%d rounds, once", t.Rounds)
	}
	return fmt.Sprintf("%d rounds", t.Rounds)
}

// File is a file that results depend on.
type File struct {
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
}

// Shard is part Index, from 1, of Count. The zero value is the whole.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

func (s Shard) sound() bool { return s == Shard{} || 1 <= s.Index && s.Index <= s.Count }

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }
