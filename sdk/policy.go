// Package sdk is what the author of a cobrah plugin imports.
//
// A policy is a type that selects and observes; see [Policy]. An environment is
// a type that steps; see [Environment]. The Serve method of a [PolicyPlugin] or
// an [EnvironmentPlugin] does the rest: the handshake, batching and seeding.
// What a plugin prints goes to the run's log, and a panic fails only its run.
//
// Arms are numbered from 0 and rounds from 1.
package sdk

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
	Played   []int     // in rising order; not always what the policy chose, as an environment may refuse plays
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
	// no model of an arm's state, and chooses with [Run.Top], does. If another chooses
	// an unavailable arm, that play is lost.
	Roster bool
	// Sources are files, beside its own program, that hold the policy's code.
	// Saved runs of other code are not reused.
	Sources []string
	// Interpreter is for a plugin that runs code in another language, such as "R 4.2.2". It is recorded with each run.
	Interpreter string
	New         func(*Run) Policy
	// NewChooser is set in place of New by a policy that chooses among several kinds of play.
	// Any other runs on such a problem with the one kind that its entry names, and sees only that.
	NewChooser func(*Run) Chooser
	// Train is set by a policy that can train. For an entry with `train` it is called before the policy is tested, in
	// a process of its own. It returns at most 64 MiB, which each test run finds in [Run.Trained].
	Train func(*Training) []byte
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

// Version is the release that this SDK belongs to.
const Version = "0.4.0"
