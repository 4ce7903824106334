package fit

import (
	"math"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/formats/markovfile"
	"cobrah/internal/numeric"
)

// This file fits each person a Markov arm whose two states are the outcomes 0 and 1.
//
// A person has four probabilities of a success, one for each action and last outcome, and few transitions to count
// for each. So people inform each other in two stages. The first is a logistic model with a random intercept:
//
//	P(success) = σ(logit[action][state] + intercept),   with each person's intercept drawn from N(0, τ²).
//
// It is fitted by EM (Dempster, Laird and Rubin, 1977), with Laplace's approximation for each intercept. Where the
// periods of the calendar differ, it also has a term for each period. The second stage shrinks each of a person's
// own four rates towards what that model expects from their other three.

// chain is the probability that the next outcome is a success, by the action (1 for a play) and the last outcome.
type chain [2][2]float64

// transition is an outcome that follows one in the round before, which is the state.
type transition struct {
	period                 int32
	action, state, outcome uint8
}

// transitionCounts counts a person's transitions, by action and state.
type transitionCounts [2][2]binomial

// markovModel is everyone's chains.
type markovModel struct {
	// atOnce says that a play acts on the outcome of its own round, and not on that of the next.
	atOnce      bool
	chains      []chain     // by person, for an average period
	typical     chain       // for someone without rows
	terms       periodTerms // flat, unless the periods were allowed for
	firstRate   float64     // the probability that a person's first outcome is a success
	transitions [2]int      // how many were seen under each action
}

// atOnceLead is the lead in log-evidence by which a play must seem to act at once, against the markov environment's
// own timing. It is empirical: TestChainsAreFoundUnderEitherTimingAndShrinkingHelps guards it.
const atOnceLead = 5

// fitMarkov fits the chains, with the timing under which the transitions are likelier.
func fitMarkov(people panel) *markovModel {
	delayed, delayedEvidence := fitTiming(people, false)
	atOnce, atOnceEvidence := fitTiming(people, true)
	if atOnceEvidence > delayedEvidence+atOnceLead {
		return atOnce
	}
	return delayed
}

// fitTiming fits the chains for one timing, with the periods' terms if they pass their test.
// The log-evidence is that of the first stage, less the terms' penalty if there are terms.
func fitTiming(people panel, atOnce bool) (m *markovModel, logEvidence float64) {
	m = &markovModel{atOnce: atOnce, chains: make([]chain, len(people)), firstRate: people.pooledRate()}
	transitions := make([][]transition, len(people))
	counts := make([]transitionCounts, len(people))
	for i, records := range people {
		transitions[i] = m.transitionsOf(records)
		for _, t := range transitions[i] {
			count := &counts[i][t.action][t.state]
			count.outcomes++
			count.successes += float64(t.outcome)
			m.transitions[t.action]++
		}
	}

	firstStage := randomIntercept{variance: 1}
	for range emIterations {
		firstStage.emStep(counts)
	}
	for i := range counts {
		logEvidence += firstStage.logEvidence(&counts[i])
	}

	withTerms := fitSeasonalIntercept(transitions, m.firstRate)
	if !withTerms.terms.flat() {
		penalized := withTerms.totalLogEvidence() - termsPenalty()
		if penalized > logEvidence {
			logEvidence = penalized
			firstStage = withTerms.randomIntercept
			counts = withTerms.counts
			m.terms = withTerms.terms
		}
	}

	for action := range 2 {
		for state := range 2 {
			m.shrinkRates(&firstStage, counts, action, state)
		}
	}
	return m, logEvidence
}

// transitionsOf returns a transition for each two rounds running in which a person has informative outcomes.
func (m *markovModel) transitionsOf(records series) []transition {
	transitions := make([]transition, 0, len(records))
	for j := 1; j < len(records); j++ {
		from, to := records[j-1], records[j]
		if !from.informative || !to.informative || to.round != from.round+1 {
			continue
		}
		transitions = append(transitions, transition{
			period:  to.period,
			action:  uint8(m.actionInto(to.round, from, to)),
			state:   uint8(from.outcome),
			outcome: uint8(to.outcome),
		})
	}
	return transitions
}

// actionInto is the action that drives the transition into a round. The round lies after the record from, and no
// later than the next record, to.
func (m *markovModel) actionInto(round int32, from, to record) int {
	if m.atOnce {
		return numeric.IndicatorInt(to.played && round == to.round)
	}
	return numeric.IndicatorInt(from.played && round == from.round+1)
}

// shrinkRates is the second stage. It sets everyone's probability for one action and state.
func (m *markovModel) shrinkRates(firstStage *randomIntercept, counts []transitionCounts, action, state int) {
	logit := firstStage.logits[action][state]
	own := make([]binomial, len(counts))
	for i := range counts {
		otherThree := counts[i]
		otherThree[action][state] = binomial{}
		intercept, variance := firstStage.posterior(&otherThree)
		own[i] = counts[i][action][state]
		own[i].priorRate = meanSigmoid(logit+intercept, variance)
	}

	weight := shrinkageWeight(own)
	for i := range own {
		m.chains[i][action][state] = own[i].shrunkRate(weight)
	}
	m.typical[action][state] = meanSigmoid(logit, firstStage.variance)
}

// meanSigmoid approximates the mean of σ(z) for a normal z, as σ(mean / √(1 + π·variance/8))
// (MacKay, The Evidence Framework Applied to Classification Networks, 1992).
func meanSigmoid(mean, variance float64) float64 {
	return numeric.Sigmoid(mean / math.Sqrt(1+math.Pi/8*variance))
}

// forecasts predicts each outcome from the last one seen, by running the person's chain through the rounds between.
func (m *markovModel) forecasts(person int, records series, skip int) []forecast {
	forecasts := make([]forecast, 0, len(records)-skip)
	probability := m.firstRate
	for j, r := range records {
		if j > 0 {
			last := records[j-1]
			for round := last.round + 1; round <= r.round; round++ {
				after := m.chains[person][m.actionInto(round, last, r)]
				probability = after[0] + probability*(after[1]-after[0])
			}
		}
		if !r.informative {
			continue
		}

		if j >= skip {
			forecasts = append(forecasts, forecast{period: r.period, logit: logitOf(probability), outcome: r.outcome})
		}
		probability = r.outcome
	}
	return forecasts
}

func (m *markovModel) fill(r *Result, log *history.Log) error {
	for action, word := range []string{"a rest", "a play"} {
		if m.transitions[action] == 0 {
			return log.File().Errorf(
				"a Markov arm is fitted to outcomes in two periods running, and no such pair has %s", word)
		}
	}

	r.Dynamics = "personal"
	r.setPeriods(&m.terms)
	r.AtOnce = m.atOnce
	next := 0
	for _, p := range log.People {
		own := m.typical
		if len(p.Events) > 0 {
			own = m.chains[next]
			next++
		}
		r.Chains = append(r.Chains, own.entry(&p))
	}
	return nil
}

// entry returns a person's chain as an arm whose reward is its state, and which starts at their last outcome.
// Probabilities are rounded to six decimals, but never to 0 or 1.
func (c chain) entry(p *history.Person) markovfile.Entry {
	const million = 1e6
	entry := markovfile.Entry{ID: p.ID, Rewards: [2][]float64{{0, 1}, {0, 1}}}
	for action, byState := range c {
		for _, probability := range byState {
			millionths := math.Round(probability * million)
			success := min(max(millionths, 1), million-1) / million
			entry.Transitions[action] = append(entry.Transitions[action], []float64{1 - success, success})
		}
	}
	for _, event := range slices.Backward(p.Events) {
		entry.Start = numeric.IndicatorInt(event.Success)
		if event.Observed {
			break
		}
	}
	return entry
}

// These limits of the first stage are empirical. TestChainsAreFoundUnderEitherTimingAndShrinkingHelps guards them.
const (
	emIterations       = 40
	mostInterceptSteps = 30   // of Newton's method, for one person's intercept
	interceptTolerance = 1e-4 // a smaller step ends that search
)

// randomIntercept is the first stage's model: each person adds their own intercept to the population's four logits.
type randomIntercept struct {
	logits   [2][2]float64 // by action and state
	variance float64       // τ², the variance of the intercepts, whose mean is 0
}

// posterior returns the mode of a person's intercept, by Newton's method, and its variance, by Laplace's approximation.
func (m *randomIntercept) posterior(counts *transitionCounts) (intercept, variance float64) {
	for range mostInterceptSteps {
		score := -intercept / m.variance
		information := 1 / m.variance
		for action := range 2 {
			for state := range 2 {
				ownScore, ownInformation := counts[action][state].score(m.logits[action][state] + intercept)
				score += ownScore
				information += ownInformation
			}
		}

		step := limitStep(score / information)
		intercept += step
		variance = 1 / information
		if math.Abs(step) <= interceptTolerance {
			break
		}
	}
	return intercept, variance
}

// logEvidence is the log-likelihood of a person's transitions, with their intercept integrated out.
// By Laplace's approximation, at the posterior's mode and with its variance, that is
//
//	ln p(transitions | intercept) − intercept²/2τ² + ½·ln(variance/τ²).
func (m *randomIntercept) logEvidence(counts *transitionCounts) float64 {
	intercept, variance := m.posterior(counts)
	sum := m.logOccamFactor(intercept, variance)
	for action := range 2 {
		for state := range 2 {
			count := counts[action][state]
			if count.outcomes > 0 {
				rate := count.successes / count.outcomes
				sum -= count.outcomes * logLoss(m.logits[action][state]+intercept, rate)
			}
		}
	}
	return sum
}

// logOccamFactor is the last two terms of [randomIntercept.logEvidence], which the transitions do not enter.
func (m *randomIntercept) logOccamFactor(intercept, variance float64) float64 {
	return (math.Log(variance/m.variance) - intercept*intercept/m.variance) / 2
}

// emStep finds the posterior of everyone's intercept. It then gives each logit one step of Newton's method,
// and sets τ² to the intercepts' expected mean square.
func (m *randomIntercept) emStep(counts []transitionCounts) {
	people := float64(len(counts))
	var scores, informations [2][2]float64
	var meanIntercept, squares float64
	for i := range counts {
		intercept, variance := m.posterior(&counts[i])
		meanIntercept += intercept / people
		squares = squares + intercept*intercept + variance
		for action := range 2 {
			for state := range 2 {
				score, information := counts[i][action][state].score(m.logits[action][state] + intercept)
				scores[action][state] += score
				informations[action][state] += information
			}
		}
	}

	// Half a success and half a failure keep each logit finite. The logits also take over the intercepts' mean.
	pseudocount := binomial{outcomes: 1, successes: 0.5}
	for action := range 2 {
		for state := range 2 {
			score, information := pseudocount.score(m.logits[action][state])
			step := limitStep((scores[action][state] + score) / (informations[action][state] + information))
			m.logits[action][state] += meanIntercept + step
		}
	}
	m.variance = squares / people
}

// distance is the largest difference between a parameter of one model and the same parameter of another.
func (m *randomIntercept) distance(other *randomIntercept) float64 {
	largest := math.Abs(m.variance - other.variance)
	for action := range 2 {
		for state := range 2 {
			largest = max(largest, math.Abs(m.logits[action][state]-other.logits[action][state]))
		}
	}
	return largest
}

// These limits of fitSeasonalIntercept are empirical. TestASeasonLeavesMarkovArmsTheirEffect guards them.
const (
	// In the first few iterations only the terms move, and the four logits stay equal. Otherwise a play would
	// take the credit for its period before the terms could.
	termsOnlyIterations    = 3
	mostSeasonalIterations = 100
	seasonalTolerance      = 1e-3 // an iteration that changes no parameter by this much is the last
)

// seasonalIntercept is the first stage's model with a term for each period:
//
//	P(success) = σ(logit[action][state] + intercept + term[period]).
//
// It turns each person's transitions into the counts that they are worth in an average period, so that
// whatever works on counts needs to know nothing of periods.
type seasonalIntercept struct {
	randomIntercept
	terms       periodTerms
	transitions [][]transition     // by person
	intercepts  []float64          // by person, at the posterior's mode
	counts      []transitionCounts // by person, for an average period
}

// fitSeasonalIntercept alternates between a step for the terms and a step of EM.
// It gives up if the terms come out flat.
func fitSeasonalIntercept(transitions [][]transition, pooledRate float64) *seasonalIntercept {
	s := &seasonalIntercept{
		randomIntercept: randomIntercept{variance: 1},
		transitions:     transitions,
		intercepts:      make([]float64, len(transitions)),
		counts:          make([]transitionCounts, len(transitions)),
	}
	pooled := logitOf(pooledRate)
	s.logits = [2][2]float64{{pooled, pooled}, {pooled, pooled}}

	s.recount()
	for iteration := range mostSeasonalIterations {
		before := s.randomIntercept
		s.stepTerms()
		s.recount()
		if iteration < termsOnlyIterations {
			continue
		}
		s.emStep(s.counts)
		if s.terms.flat() || s.distance(&before) < seasonalTolerance {
			break
		}
	}
	s.recount()
	return s
}

// chainOf is a person's probabilities in an average period, at the mode of their intercept.
func (s *seasonalIntercept) chainOf(person int) (c chain) {
	for action := range 2 {
		for state := range 2 {
			c[action][state] = numeric.Sigmoid(s.logits[action][state] + s.intercepts[person])
		}
	}
	return c
}

// recount weighs each person's transitions by the terms, and then finds their intercept anew.
func (s *seasonalIntercept) recount() {
	for i, transitions := range s.transitions {
		own := s.chainOf(i)
		s.counts[i] = transitionCounts{}
		for _, t := range transitions {
			average := own[t.action][t.state]
			probability := s.terms.probability(average, t.period)
			s.counts[i][t.action][t.state].addAdjusted(float64(t.outcome), probability, average)
		}
		s.intercepts[i], _ = s.posterior(&s.counts[i])
	}
}

// stepTerms improves the terms by one step. It drops their shift, which the next step of EM finds by itself.
func (s *seasonalIntercept) stepTerms() {
	var scores periodScores
	for i, transitions := range s.transitions {
		own := s.chainOf(i)
		for _, t := range transitions {
			scores.add(t.period, float64(t.outcome), s.terms.probability(own[t.action][t.state], t.period))
		}
	}
	s.terms, _ = s.terms.next(&scores)
}

// totalLogEvidence is the log-likelihood of everyone's transitions, with the terms and the intercepts integrated
// out as in [randomIntercept.logEvidence].
func (s *seasonalIntercept) totalLogEvidence() float64 {
	sum := -s.terms.occamPenalty
	for i, transitions := range s.transitions {
		intercept, variance := s.posterior(&s.counts[i])
		sum += s.logOccamFactor(intercept, variance)
		for _, t := range transitions {
			logit := s.logits[t.action][t.state] + intercept + s.terms.logit(t.period)
			sum -= logLoss(logit, float64(t.outcome))
		}
	}
	return sum
}
