// Package results is the results folder: a manifest that says what was asked
// for, and one file for each run, named by a key of all that decided it.
package results

import (
	"fmt"
	"slices"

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
	Shard        Shard         `json:"shard,omitzero"`
	Merged       *Merged       `json:"merged,omitempty"` // set if whole experiments were joined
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

// Command returns the one that writes such a folder, and that finishes it after an interruption.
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
	if m.Replications < 1 || m.Replications > limit.Runs || m.BurnIn < 0 || !m.Shard.sound() {
		return false
	}
	for _, e := range m.Environments {
		if e.Arms < 1 || e.Arms > limit.Arms || e.Horizon <= m.BurnIn || e.Horizon > limit.Horizon {
			return false
		}
		if len(e.Budgets) == 0 || !e.soundActions() || e.MostPlays(slices.Min(e.Budgets)) < 1 {
			return false
		}
	}
	return true
}

// Warnings returns those of all environments, each once: the variants of a sweep often share theirs.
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
	Key     string         `json:"key"`              // of its code, arguments, options, files and action
	Origin  *Origin        `json:"origin,omitempty"`
	Variant
}

// File is a file that results depend on.
type File struct {
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
}

// Environment is an environment and the problems that it poses.
type Environment struct {
	Plugin
	Horizon           int      `json:"horizon"`
	Budgets           []int    `json:"budgets"`
	ListedBudgets     []int    `json:"listed_budgets,omitempty"` // with their repeats, if there are any
	Arms              int      `json:"arms"`
	FullFeedback      bool     `json:"full_feedback"`
	Model             string   `json:"model"`
	Objective         string   `json:"objective"`
	Oracle            string   `json:"oracle"`
	Note              string   `json:"note"`
	Bound             bool     `json:"bound"`
	OracleIgnoresSeed bool     `json:"oracle_ignores_seed"`
	BoundIgnoresSeed  bool     `json:"bound_ignores_seed"`
	PaysAtRest        bool     `json:"pays_at_rest,omitempty"`
	States            int      `json:"states,omitempty"`
	Unsuited          []string `json:"unsuited,omitempty"` // the policies that are not run on it

	Warnings     []string   `json:"warnings,omitempty"`
	Headcount    *Headcount `json:"headcount,omitempty"` // set if a round's reward is a count of arms
	OutcomeRange *Range     `json:"outcome_range,omitempty"`
	Actions      []Action   `json:"actions,omitempty"` // rest first; empty for the one play

	// Absent has, for a budget, the policies of a merge whose own experiments did not have that problem.
	Absent map[int][]string `json:"absent,omitempty"`

	// RestWithoutBound says that the folder has the runs that play nothing, though it has no bound.
	// Earlier releases made those runs only beside a bound, so PaysAtRest alone does not promise them.
	RestWithoutBound bool `json:"rest_without_bound,omitempty"`
}

// HasRestRuns reports whether the folder has runs of the environment in which no arm is played.
func (e *Environment) HasRestRuns() bool { return e.PaysAtRest && (e.Bound || e.RestWithoutBound) }

// Range is the least and the greatest of some numbers.
type Range struct {
	Minimum float64 `json:"minimum"`
	Maximum float64 `json:"maximum"`
}

// Headcount says that a round's reward is the number of arms in some state, as the protocol's message does.
type Headcount struct {
	State  string `json:"state"`
	Title  string `json:"title"`
	Window int    `json:"window"`
}

// ImplyHeadcount gives the protocol's default to an environment, or a manifest, that declares no headcount.
func (e *Environment) ImplyHeadcount() {
	if e.Headcount == nil && e.Objective == "enrollment" {
		e.Headcount = &Headcount{State: "enrolled", Title: "Enrollment", Window: 5}
	}
}

// Shard is part Index, from 1, of Count. The zero value is the whole.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

func (s Shard) sound() bool { return s == Shard{} || 1 <= s.Index && s.Index <= s.Count }

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// SetBudgets takes the count of each budget in the experiment's list. Equal counts are run once.
func (e *Environment) SetBudgets(listed []int) {
	e.Budgets = nil
	for _, count := range listed {
		if !slices.Contains(e.Budgets, count) {
			e.Budgets = append(e.Budgets, count)
		}
	}
	if len(e.Budgets) < len(listed) {
		e.ListedBudgets = listed
	}
}

// PlacesOf returns the places in the experiment's list of the budgets that come to a count.
func (e *Environment) PlacesOf(count int) (places []int) {
	listed := slices.Clone(e.ListedBudgets)
	for _, budget := range e.Budgets { // all if none repeats, and any that a merge has added
		if !slices.Contains(listed, budget) {
			listed = append(listed, budget)
		}
	}
	for place, budget := range listed {
		if budget == count {
			places = append(places, place)
		}
	}
	return places
}
