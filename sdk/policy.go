// Package sdk is what the author of a cobrah plugin imports.
//
// A policy is a type that selects and observes; see [Policy]. An environment is
// a type that steps; see [Environment]. The Serve method of a [PolicyPlugin] or
// an [EnvironmentPlugin] does the rest: the handshake, batching and seeding.
// What a plugin prints goes to the run's log, and a panic fails only its run.
//
// Arms are numbered from 0 and rounds from 1.
package sdk

import (
	"fmt"
	"math"
	"math/rand/v2"

	"cobrah/internal/topk"
)

// Policy chooses arms for one run. Many runs share a process, so a policy keeps
// its state in itself and draws only from [Run.Rand].
type Policy interface {
	// Select returns at most Run.Budget distinct arms to play in round t.
	Select(t int) []int
	// Observe takes in a finished round. It is called for every round in order,
	// also for rounds of a past log, for which Select is not.
	Observe(Round)
}

// Scorer is a policy that can explain its choice, as `cobrah recommend` asks.
type Scorer interface {
	// Scores returns a number for each arm in round t; higher is better. nil is none.
	Scores(t int) []float64
}

// Round is what a policy sees of a round. Its slices are valid during Observe.
type Round struct {
	T        int
	Played   []int     // in rising order; not always what the policy chose
	Outcomes []Outcome // those observed, in rising order of arm
}

// Outcome is what one arm gave in a round.
type Outcome struct {
	Arm    int
	Value  float64
	Played bool // false for an arm that was only watched; set by the SDK
}

// PolicyPlugin describes a policy and makes one for each run.
type PolicyPlugin struct {
	Name, Version, Help string
	Options             []Option
	// Models and Objectives list the kinds that the policy works with. Empty
	// means any. The host refuses to pair it with other environments.
	Models, Objectives []string
	NeedsFullFeedback  bool
	// Light says that a decision takes less time than a message, some microseconds
	// for a hundred arms. The host then prefers large batches to many workers.
	Light bool
	// Roster says that the policy heeds [Run.Joined] and [Run.Available]. One that has
	// no model of an arm's state, and chooses with [Run.Top], does.
	Roster bool
	// Sources are files, beside its own program, that hold the policy's code. Saved runs of other code are not reused.
	Sources []string
	New     func(*Run) Policy
}

// Setting is the kind of problem that an environment poses.
type Setting struct {
	Arms         int
	FullFeedback bool   // whether arms that were not played may be observed
	Model        string // "rogue", "rogue-gaussian", "markov", "markov-hidden", a kind of your own, or empty
	Objective    string // "sum", "enrollment", "coverage", "total", or a kind of your own
}

// Knowledge is what a policy is told of the arms: named parameters, each with
// one value an arm. It never holds a hidden parameter or a state.
type Knowledge struct {
	Model, Objective map[string][]float64
}

// Run is all that a policy is told at its start.
type Run struct {
	Setting
	Known           Knowledge
	Budget, Horizon int
	Options         Options
	Rand            *rand.Rand
	// Chains and States are nil unless the model is "markov" or "markov-hidden".
	// Arms that are alike may share a chain. States is the last state seen of each
	// arm, and changes just before Observe. With FullFeedback that is its state now.
	// Otherwise it is the state in which it was last played, or else its first.
	Chains []*Chain
	States []int

	enrolled []bool // nil unless the objective is enrollment
	joined   []uint32
	away     []bool // nil while all are available
	masked   []float64
	selector topk.Selector
	reports  *reports
}

// Ties is the option that [Run.Top] breaks ties by.
func Ties() Option {
	return Option{Name: "ties", Default: "random", Choices: []string{"random", "first"},
		Help: "who wins equal scores: a random arm, or the lowest numbered"}
}

// SkipEnrolled is the option that makes [Run.Top] pass over enrolled arms.
func SkipEnrolled() Option {
	return Option{Name: "skip_enrolled", Default: false, Help: "spend no visit on someone already enrolled"}
}

// Top returns the Budget arms with the highest scores, leaving out any that
// score −∞ or are not available. It follows the options [Ties] and [SkipEnrolled] if the plugin
// declares them; otherwise ties are random. It panics on NaN. The result is
// valid until the next call.
func (r *Run) Top(scores []float64) []int {
	checkScores(scores, r.Arms)
	if skip := r.enrolled != nil && r.Options["skip_enrolled"] == true; skip || r.away != nil {
		r.masked = append(r.masked[:0], scores...)
		scores = r.masked
		for arm := range scores {
			if skip && r.enrolled[arm] || !r.Available(arm) {
				scores[arm] = math.Inf(-1)
			}
		}
	}
	if r.Options["ties"] == "first" {
		return r.selector.Select(scores, r.Budget, nil)
	}
	return r.selector.Select(scores, r.Budget, r.Rand)
}

// Enrolled reports whether an arm was enrolled in the last round observed, so
// that it has an outcome in the next without a visit. It is false unless the
// objective is enrollment.
func (r *Run) Enrolled(arm int) bool { return r.enrolled != nil && r.enrolled[arm] }

// Joined returns the round in which an arm's state starts. It is 1, except for
// someone who joins a real programme later.
func (r *Run) Joined(arm int) int {
	if len(r.joined) == 0 {
		return 1
	}
	return int(r.joined[arm])
}

// Available reports whether an arm may be chosen in the coming round. It changes just before Observe.
func (r *Run) Available(arm int) bool { return r.away == nil || !r.away[arm] }

// Fail ends the run with a message for the user. Unlike a panic, it shows no stack trace.
func (r *Run) Fail(format string, args ...any) { panic(refusal(fmt.Sprintf(format, args...))) }

type refusal string

// Version is the release that this SDK belongs to.
const Version = "0.2.0"
