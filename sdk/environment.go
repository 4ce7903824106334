package sdk

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"cobrah/internal/splitmix"
	"cobrah/internal/topk"
)

// Environment simulates the arms of one run. To tell a policy more, it may also be
// [HasFeatures], [HasContext], [HasAbsences] or [Stateful]. To let an experiment measure more,
// it may be [HasHiddenFeatures] or [HasOutcomeTotals].
type Environment interface {
	// Known returns what the policy may know of the arms.
	Known() Knowledge
	// Step plays round t with the given arms, which are valid and in rising order.
	// The slice is reused after the call, so copy it to keep it.
	// With several kinds of play, [Episode.Action] tells which each arm gets.
	// [Episode.Refuse] takes back plays that cannot be made.
	Step(t int, played []int) Result
	// Oracle returns the arms that a player who knows everything would choose for
	// round t. Regret is measured against a run that follows it throughout.
	// An environment that has none embeds [NoOracle].
	Oracle(t int) []int
}

// NoOracle is embedded by an [Environment] that has no oracle. Policies are then
// ranked by their rewards as ever, and regret is left out.
type NoOracle struct{}

// Oracle is never called.
func (NoOracle) Oracle(int) []int { return nil }

func (NoOracle) lacksOracle() {}

// Result is what a round gave.
type Result struct {
	Outcomes []Outcome // those that the policy sees, in any order
	Reward   float64   // as it fell out
	Expected float64   // the reward's expectation at the start of the round
}

// EnvironmentPlugin describes an environment.
type EnvironmentPlugin struct {
	Name, Version, Help string
	Options             []Option
	// Open reads the options, and any file that they name, once for many runs.
	// Its error reaches the user as wrong input.
	Open func(Options) (*World, error)
}

// World is an environment with its options set. Its functions may be called
// concurrently.
type World struct {
	Setting
	Oracle string // a sentence for the report on what Environment.Oracle does
	Note   string // a sentence for the report on where the arms come from
	New    func(*Episode) Environment
	// Bound, if set, returns an expected reward a round that no policy can pass.
	Bound func(*Episode) float64
	// These say that the oracle's expected rewards, or the bound, are the same in
	// every episode, so that the host need compute them only once.
	OracleIgnoresSeed, BoundIgnoresSeed bool
	// PaysAtRest says that playing no arm earns something other than 0. Reports
	// then show how far each policy gets from there towards the bound.
	PaysAtRest bool
	States     int      // the most of any arm, if the environment is [Stateful]
	IDs        []string // if set, a name for each arm, which `cobrah trace` shows
	// ArmBytes is about how much memory a run takes for each arm, if that is more than some hundreds
	// of bytes. The host then runs no more at once than fits.
	ArmBytes int
	// Warnings are doubts about the options or their files, which the user is shown.
	Warnings []string
	// Headcount is set if a round's reward is a count of arms.
	Headcount *Headcount
	// OutcomeRange is the least and the greatest outcome, if they are known. Policies may scale by it.
	OutcomeRange *Range
	// Actions is [Rest] and then each kind of play, with its cost. nil is the one play, at cost 1.
	Actions []Action
	// HostSolves says that the arms are independent, and pay and move as their chains say. The host then supplies the
	// oracle and the bound, so the environment embeds [NoOracle] and has no Bound. It must be [Stateful], with the
	// objective "total". Its chains have their transitions even under the model "markov-hidden": no policy sees them.
	HostSolves bool
}

// Headcount says that a round's reward is the number of arms in some state.
// Reports then also show it as a share of all arms.
type Headcount struct {
	State  string // what the arms that count are, in lower-case letters, such as "enrolled"
	Title  string // of the figure, in letters and spaces, such as "Enrollment"
	Window int    // the rounds over which the figure's rolling average runs
}

// Episode is all that an environment is told at the start of a run.
type Episode struct {
	Budget, Horizon int
	Rand            *rand.Rand // for drawing the arms; use Luck for outcomes

	seed    uint64
	reports *reports
	plays   *plays // a pointer, so that episodes can be compared. Read it through ownPlays
}

// plays is what an episode knows of its actions.
type plays struct {
	actions  []Action
	selector topk.Selector

	// These are of the round being stepped.
	stepping bool
	chosen   Choice
	refused  []bool // for each chosen arm; nil unless Refuse has been called
}

// ownPlays returns what the episode knows of its actions. It also serves an episode that an author has made for
// a test, which has the one play.
func (e *Episode) ownPlays() *plays {
	if e.plays == nil {
		e.plays = &plays{}
	}
	return e.plays
}

// Action returns what an arm gets in the round being played: 0 if it rests. It is valid during Step.
func (e *Episode) Action(arm int) int {
	p := e.ownPlays()
	i, chosen := slices.BinarySearch(p.chosen.Arms, arm)
	if !chosen || p.refused != nil && p.refused[i] {
		return 0
	}
	return p.chosen.Action(i)
}

// Refuse says, during Step, that some of the chosen arms are not played after all. Step must then let them rest, and
// [Episode.Action] is 0 for them. The policy, the record and every statistic have only what was played.
func (e *Episode) Refuse(arms ...int) {
	if e.reports == nil { // an author has made the episode for a test, and nobody would be told
		return
	}
	p := e.plays
	if !p.stepping {
		panic("Refuse was called outside Step")
	}
	if p.refused == nil {
		p.refused = make([]bool, len(p.chosen.Arms))
	}
	for _, arm := range arms {
		i, chosen := slices.BinarySearch(p.chosen.Arms, arm)
		if !chosen {
			panic(fmt.Sprintf("arm %d cannot be refused, as it was not chosen", arm))
		}
		p.refused[i] = true
	}
}

// pick returns those of some values, one for each chosen arm, whose arms were refused, or else were played.
func (p *plays) pick(values []int, refused bool) (picked []int) {
	for i, value := range values {
		if p.refused[i] == refused {
			picked = append(picked, value)
		}
	}
	return picked
}

// Luck returns a number, uniform between 0 and 1, that depends on the
// replication, the arm and the round alone. Outcomes drawn from it give every
// policy the same luck, whatever else it played.
func (e *Episode) Luck(arm, t int) float64 { return splitmix.Luck(e.seed, arm, t) }

// RoundRand returns a generator that depends on the replication and the round alone, and is
// independent of Luck and Rand. It is for the round's context and absences. Each call starts it anew.
func (e *Episode) RoundRand(t int) *rand.Rand { return splitmix.RoundRand(e.seed, t) }
