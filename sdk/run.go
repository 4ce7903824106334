package sdk

import (
	"fmt"
	"math"
	"math/rand/v2"

	"cobrah/internal/topk"
)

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
	// Actions lists rest and the kinds of play. A [Policy] always has the one play, at cost 1.
	Actions []Action
	// ActionChains is Chains for any number of actions. With several kinds of play, Chains is nil.
	ActionChains []*ActionChain
	// Features describes the arms, if the environment does. It is told even where the dynamics are hidden.
	Features Columns
	// Context describes the round at hand, if the environment does: in Select the round to choose for,
	// and in Observe the round observed. It is empty before round 1, and has the same names in every round.
	Context Columns
	// OutcomeRange is the least and the greatest outcome, or nil if the environment does not tell them.
	OutcomeRange *Range
	// Trained is what [PolicyPlugin.Train] returned. It is nil if the policy's entry has no `train`.
	Trained []byte

	played      Choice // in the round being observed
	enrolled    []bool // nil unless the objective is enrollment
	joined      []uint32
	unavailable []bool    // by arm; nil while all are available
	masked      []float64 // the memory of the scores that Top passes over arms in
	selector    topk.Selector
	reports     *reports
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
	return r.selector.Select(r.eligible(scores, &r.masked), r.Budget, r.tieBreaker())
}

// eligible returns the scores with −∞ for each arm to pass over. It copies them to *buffer if there is any.
func (r *Run) eligible(scores []float64, buffer *[]float64) []float64 {
	skipEnrolled := r.enrolled != nil && r.Options["skip_enrolled"] == true
	if !skipEnrolled && r.unavailable == nil {
		return scores
	}
	masked := append((*buffer)[:0], scores...)
	for arm := range masked {
		if skipEnrolled && r.enrolled[arm] || !r.Available(arm) {
			masked[arm] = math.Inf(-1)
		}
	}
	*buffer = masked
	return masked
}

// tieBreaker returns the generator that breaks ties, or nil if ties go to the lowest arms.
func (r *Run) tieBreaker() *rand.Rand {
	if r.Options["ties"] == "first" {
		return nil
	}
	return r.Rand
}

// Action returns what an arm got in the round being observed: 0 if it rested. It is valid during Observe.
func (r *Run) Action(arm int) int { return r.played.actionOf(arm) }

// Enrolled reports whether an arm was enrolled in the last round observed, so
// that it has an outcome in the next without a visit. It is false unless the
// objective is enrollment.
func (r *Run) Enrolled(arm int) bool { return r.enrolled != nil && r.enrolled[arm] }

// noteEnrolled marks as enrolled just the arms whose outcome in the last round was 1.
func (r *Run) noteEnrolled(outcomes []Outcome) {
	if r.enrolled == nil {
		return
	}
	clear(r.enrolled)
	for _, outcome := range outcomes {
		r.enrolled[outcome.Arm] = outcome.Value == 1
	}
}

// Joined returns the round in which an arm's state starts. It is 1, except for
// someone who joins a real programme later.
func (r *Run) Joined(arm int) int {
	if len(r.joined) == 0 {
		return 1
	}
	return int(r.joined[arm])
}

// Available reports whether an arm may be chosen in the coming round. It changes just before Observe.
func (r *Run) Available(arm int) bool { return r.unavailable == nil || !r.unavailable[arm] }

// Fail ends the run with a message for the user. Unlike a panic, it shows no stack trace.
func (r *Run) Fail(format string, args ...any) { panic(failMessage(fmt.Sprintf(format, args...))) }

// failMessage is what Fail panics with.
type failMessage string
