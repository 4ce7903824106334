package analysis

import (
	"hash/maphash"
	"math"
	"slices"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/limit"
	"cobrah/internal/stats"
)

// Result sums up one policy's runs on one problem. Its statistics cover the runs that finished.
type Result struct {
	Row
	Problem          *Problem
	Rank             int // from 1
	Finished, Failed int // numbers of runs
	Digest           Digest
	Warnings         []string     // the first few that its runs gave, each once
	DecisionSeconds  stats.Sample // a round
	CanBeRefused     bool         // whether the environment spoke of refusals in any of its runs, if only of none
	TrainingsDiffer  bool         // whether runs that were to share one training were given different bytes

	Curves   [curveKinds]Curve
	Reported map[string]Curve // the numbers that plugins reported, by their names

	Spending []Spending // on action 1, 2 and so on; nil where the problem has only one action besides rest

	// These two histograms leave out the problem's opening rounds, and are summed over replications.
	Visits    []int // at index n, how many arms were played n times
	Intervals []int // at index n, how many plays came n rounds after the same arm's last play

	measured map[*Measure]*measurements
	groups   map[string]*groupTally // for each of the criteria's groupings
	trained  map[string]string      // for the key of each series that trains once, the hash of its first run's bytes
}

// measurements are one measure's values for the runs of a result.
type measurements struct {
	values  []float64    // for each replication; NaN where the run failed or has no value
	sample  stats.Sample // of the values that are not NaN
	missing error        // why the first run that should have a value has none
}

// Spending is what a policy gives to one action in an average round, with a value for each run.
type Spending struct {
	Plays stats.Sample
	Share stats.Sample // of the budget: plays × cost / budget
}

func newResult(problem *Problem, row Row, replications int) *Result {
	result := &Result{Row: row, Problem: problem, Reported: map[string]Curve{}, measured: map[*Measure]*measurements{}}
	for _, measure := range problem.all() {
		result.measured[measure] = &measurements{values: slices.Repeat([]float64{math.NaN()}, replications)}
	}
	result.trained = map[string]string{}
	result.groups = map[string]*groupTally{}
	for _, by := range problem.Groupings {
		result.groups[by] = &groupTally{byName: map[string]*Group{}}
	}
	for _, kind := range problem.CurveKinds() {
		result.Curves[kind] = make(Curve, len(problem.Rounds))
	}
	if actions := problem.Environment.Kinds(); actions > 1 {
		result.Spending = make([]Spending, actions)
	}
	return result
}

// Plugin returns the result's policy.
func (r *Result) Plugin() *results.Plugin { return r.Policy }

// Replications returns the number of the result's runs, finished or not.
func (r *Result) Replications() int { return r.Finished + r.Failed }

// Values returns a measure's value in each replication, the first at index 0. A value is NaN where the run failed or
// has none. The measure must be a standard one, or one of the problem's criteria.
func (r *Result) Values(measure *Measure) []float64 { return r.measured[measure].values }

// Missing says why a finished run lacks a value of a measure that applies to it. It returns nil if no run does.
func (r *Result) Missing(measure *Measure) error { return r.measured[measure].missing }

// Sample returns a measure's sample over the runs to which it applies. The sample is empty if a value is missing, since
// the runs that have one are no fair part of all.
func (r *Result) Sample(measure *Measure) stats.Sample {
	if r.Missing(measure) != nil {
		return stats.Sample{}
	}
	return r.measured[measure].sample
}

// Mean returns the mean of a measure's sample, or NaN if that is empty.
func (r *Result) Mean(measure *Measure) float64 { return r.Sample(measure).Mean() }

// CompleteMean returns a measure's mean if every finished run has a value of it, and otherwise NaN.
// Only such a mean covers the same replications as the mean reward, and so can be set against it.
func (r *Result) CompleteMean(measure *Measure) float64 {
	if r.Sample(measure).N != r.Finished {
		return math.NaN()
	}
	return r.Mean(measure)
}

// ShareOfBound returns the mean reward as a share of the bound, or NaN unless there is a positive bound.
func (r *Result) ShareOfBound() float64 {
	bound := r.CompleteMean(Bound)
	if bound > 0 {
		return r.Mean(MeanReward) / bound
	}
	return math.NaN()
}

// leastRoom is the smallest gap between playing nothing and the bound, relative to the bound, that serves as a scale.
// It is empirical: a smaller gap is taken for the error of computing the two. See TestNoRoomGivesNoShare.
const leastRoom = 1e-6

// ShareOfGain returns how far the mean reward is along the way from playing nothing, at 0, to the bound, at 1, and the
// half-width of that share's 95% interval. Both are NaN where the bound is not above playing nothing.
//
// In each replication, gain = reward − rest and room = bound − rest. The share is the ratio of their means, and its
// standard error is by the delta method:
//
//	R = mean gain / mean room,   SE(R) = SE(mean of gain − R·room) / mean room.
func (r *Result) ShareOfGain() (share, halfWidth float64) {
	meanRest := r.CompleteMean(RestReward)
	meanBound := r.CompleteMean(Bound)
	meanRoom := meanBound - meanRest
	if !(meanRoom > leastRoom*math.Abs(meanBound)) {
		return math.NaN(), math.NaN()
	}
	share = (r.Mean(MeanReward) - meanRest) / meanRoom

	rests := r.Values(RestReward)
	bounds := r.Values(Bound)
	var residuals stats.Sample
	for i, reward := range r.Values(MeanReward) {
		if !math.IsNaN(reward) {
			residuals.Add(reward - rests[i] - share*(bounds[i]-rests[i]))
		}
	}
	return share, residuals.HalfWidth() / meanRoom
}

// addRecord takes in the part of a finished run that needs none of its choices decoded.
func (r *Result) addRecord(run *Run) {
	r.Finished++
	r.Digest.add(run)
	r.CanBeRefused = r.CanBeRefused || run.Record.Refused != nil
	r.noteTraining(run)
	for _, warning := range run.Record.Warnings {
		if len(r.Warnings) < limit.Warnings && !slices.Contains(r.Warnings, warning) {
			r.Warnings = append(r.Warnings, warning)
		}
	}
	if r.Packed != nil { // so that nothing rests on only some of a tune's runs
		return
	}
	r.DecisionSeconds.Add(run.Record.DecisionSeconds / float64(run.horizon()))
	r.addCurves(run)
	r.addReported(run)
}

// noteTraining compares the bytes that a run was given with those of the runs that it was to share them with.
func (r *Result) noteTraining(run *Run) {
	if r.Policy.Train == nil || !r.Policy.Train.Once {
		return
	}
	if run.packed != nil {
		r.TrainingsDiffer = r.TrainingsDiffer || run.packed.TrainingsDiffer
		return
	}
	hash := run.Record.Training.GetSha256()
	if first, known := r.trained[run.Record.Key]; known {
		r.TrainingsDiffer = r.TrainingsDiffer || hash != first
	} else {
		r.trained[run.Record.Key] = hash
	}
}

// measure takes every measure of a run whose plays have been counted.
func (r *Result) measure(run *Run) {
	for measure, measured := range r.measured {
		value, err := run.value(measure)
		if measured.missing == nil {
			measured.missing = err
		}
		measured.values[run.Replication-1] = value
		if !math.IsNaN(value) {
			measured.sample.Add(value)
		}
	}
}

// countPlays decodes a run's choices. It adds to the result's histograms and spending.
func (r *Result) countPlays(run *Run) error {
	if run.packed != nil {
		r.addSpending(func(action int) float64 { return run.packedNumber(results.PlaysNumber(action)) })
		return nil
	}
	environment := r.Problem.Environment
	opening := r.Problem.Opening
	keepsHistograms := r.Packed == nil

	playsOfAction := make([]int, 1+environment.Kinds())                      // rest is action 0
	afterOpening := make([]struct{ plays, lastRound int }, environment.Arms) // for each arm
	err := run.decodeChoices(r.Series, func(round int, played []int, actions []byte) {
		for _, action := range actions {
			playsOfAction[action]++
		}
		if round <= opening || !keepsHistograms {
			return
		}
		for _, arm := range played {
			visits := &afterOpening[arm]
			if visits.plays > 0 {
				tally(&r.Intervals, round-visits.lastRound)
			}
			visits.plays++
			visits.lastRound = round
		}
	})
	if err != nil {
		return err
	}

	if opening < environment.Horizon && keepsHistograms {
		for _, visits := range afterOpening {
			tally(&r.Visits, visits.plays)
		}
	}

	r.addSpending(func(action int) float64 { return float64(playsOfAction[action]) })
	return nil
}

// addSpending adds a run, given the number of its plays with each action.
func (r *Result) addSpending(plays func(action int) float64) {
	environment := r.Problem.Environment
	costs := environment.Costs()
	for i := range r.Spending {
		action := i + 1
		playsPerRound := plays(action) / float64(environment.Horizon)
		r.Spending[i].Plays.Add(playsPerRound)
		r.Spending[i].Share.Add(playsPerRound * float64(costs[action]) / float64(r.Problem.Budget))
	}
}

// tally counts a value in a histogram, which grows to hold it.
func tally(histogram *[]int, value int) {
	for len(*histogram) <= value {
		*histogram = append(*histogram, 0)
	}
	(*histogram)[value]++
}

// Digest is a hash of some runs. It is equal for two policies whose finished runs have the same choices and the same
// total rewards. Digests can be compared only within one process.
type Digest uint64

var digestSeed = maphash.MakeSeed()

func (d *Digest) add(run *Run) {
	parts := [4]uint64{uint64(*d), uint64(run.Replication), uint64(run.choices()), math.Float64bits(run.total)}
	*d = Digest(maphash.Comparable(digestSeed, parts))
}
