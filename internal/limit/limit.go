// Package limit holds the sizes past which input is refused, so that a slip of
// the finger fails at once and not after filling the memory.
package limit

// The limits, which docs/reference/experiments.md lists for users.
const (
	Arms    = 5_000_000
	Horizon = 10_000_000
	// Plays bounds horizon × budget: a run's choices are held until it ends.
	Plays = 1_000_000_000
	// Actions bounds the kinds of play, rest aside.
	Actions = 32
	// Cost bounds that of one play, and Budget that of a round's plays.
	Cost   = 1_000_000
	Budget = 1_000_000_000
	// Runs bounds environments × budgets × policies × replications.
	Runs = 1_000_000
	// Variants bounds the combinations of one entry's sweep and tune.
	Variants = 10_000
	// Metrics bounds the names under which a plugin reports numbers in a run.
	Metrics = 32
	// Measures bounds those that an experiment declares, each of which gets two columns and a figure.
	Measures = 32
	// Warnings bounds those that are kept of a run.
	Warnings = 8
	Shards   = 10_000
	Workers  = 4096

	// TrainingRounds bounds the rounds of one training, and TrainedBytes what it ends with, which every run is sent.
	TrainingRounds = 1_000_000_000
	TrainedBytes   = 64 << 20
	// Simulations bounds the environments that a training has open, each of which may be a process.
	Simulations = 64
	// SpareEpisodes is how many more episodes than rounds a training may begin. It ends one that only ever resets.
	SpareEpisodes = 10_000

	// Steepness keeps the mean from rounding to exactly 0 or 1.
	Steepness = 10
	// States bounds a Markov arm, whose indices take S³ steps.
	States = 3000
	// Periods bounds the span of a log.
	Periods = 100_000

	TableBytes      = 1 << 30
	ExperimentBytes = 1 << 20
	YAMLDepth       = 32
	// YAMLNodes bounds an experiment file with its aliases expanded.
	YAMLNodes = 100_000
)
