package analysis

// This file reduces a folder's runs to what a pack keeps of them, and reads the measures and curves of packed runs.
// A pack holds every measure that is not relative, so a new standard measure needs nothing here.

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path"
	"path/filepath"
	"slices"
	"strconv"

	"cobrah/host/internal/experiments/measure"
	"cobrah/host/internal/experiments/results"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
)

// packedName returns the name under which packs hold a measure. It says how the measure is computed, and not what an
// experiment calls it, so that two measures share a name only if they give the same numbers.
func (m *Measure) packedName(burnIn int) string {
	d := m.definition
	switch {
	case m == RewardAfterBurnIn && burnIn == 0:
		return measure.MeanReward
	case m == RewardAfterBurnIn:
		return fmt.Sprintf("mean_reward_after_round_%d", burnIn)
	case d == nil:
		return m.Name
	case d.OfArms():
		return fmt.Sprintf("across=%s by=%q of=%s", cmp.Or(d.Across, measure.Mean), d.By, d.Of)
	case d.Discount > 0:
		return fmt.Sprintf("discount=%v of=%s", d.Discount, d.Of)
	}
	over := cmp.Or(d.Over, measure.Mean)
	switch {
	case over == measure.Mean && d.Of == measure.Reward:
		return measure.MeanReward
	case over == measure.Mean && d.Of == measure.RealisedReward:
		return results.RealisedNumber
	}
	return fmt.Sprintf("over=%s of=%s", over, d.Of)
}

// isIn reports whether a packed series can give the measure. A standard measure that it lacks does not apply to it.
func (m *Measure) isIn(packed *results.Packed, burnIn int) bool {
	isChosen := m.definition != nil || m == RewardAfterBurnIn
	allFailed := len(packed.Failures) == len(packed.Choices)
	return !isChosen || allFailed || packed.Numbers[m.packedName(burnIn)] != nil
}

// isPacked reports whether any packed series of a manifest has the measure.
func isPacked(manifest *results.Manifest, m *Measure) bool {
	return slices.ContainsFunc(manifest.AllSeries(), func(s results.Series) bool {
		return s.Packed != nil && s.Packed.Numbers[m.packedName(burnInOf(s.Environment, manifest.BurnIn))] != nil
	})
}

var errNotPacked = errors.New("a pack holds only the measures and the burn_in that its own experiment had")

// CheckPacked refuses to rank by a measure that a packed policy lacks, as its tune could not even pick.
func CheckPacked(manifest *results.Manifest) error {
	rankBy := NewCriteria(manifest.Set).RankBy
	for _, s := range manifest.AllSeries() {
		if s.Policy != nil && s.Packed != nil && !rankBy.isIn(s.Packed, burnInOf(s.Environment, manifest.BurnIn)) {
			return fault.Inputf("rank_by is %s, which the pack %s lacks for %s: %w. "+
				"Rank by another measure, or run that policy without the pack",
				rankBy.Name, s.Packed.From, s.Policy.Row(), errNotPacked)
		}
	}
	return nil
}

// value is Measure.Of for any run, packed or not.
func (r *Run) value(m *Measure) (float64, error) {
	if r.packed == nil || m.relative {
		return m.Of(r)
	}
	if !m.isIn(r.packed, r.Problem.BurnIn) {
		return math.NaN(), errNotPacked
	}
	name := m.packedName(r.Problem.BurnIn)
	value := r.packedNumber(name)
	if reason := r.packed.Missing[name]; reason != "" && math.IsNaN(value) {
		return value, errors.New(reason)
	}
	return value, nil
}

// packedNumber returns NaN if the run has no such number.
func (r *Run) packedNumber(name string) float64 {
	numbers := r.packed.Numbers[name]
	if numbers == nil {
		return math.NaN()
	}
	return float64(numbers[r.Replication-1])
}

// choices returns the checksum of the run's choices.
func (r *Run) choices() uint32 {
	if r.packed != nil {
		return r.packed.Choices[r.Replication-1]
	}
	return results.ChoicesChecksum(r.Record)
}

// packedCurves has the name under which packs hold each kind of curve.
var packedCurves = [curveKinds]string{
	CumulativeRegret: "cumulative_regret",
	AverageReward:    "average_reward",
	RollingReward:    "rolling_reward",
	Headcount:        "headcount",
	RollingHeadcount: "rolling_headcount",
}

// packedRow returns nil unless a pack has summed up the very runs that the result has.
func (r *Result) packedRow() *results.PackedRow {
	if r.Packed == nil || r.Packed.Row == nil || !slices.Equal(r.Packed.Row.Picks, r.picks) {
		return nil
	}
	return r.Packed.Row
}

func (r *Result) packedPoints(kind CurveKind) (points []Point) {
	row := r.packedRow()
	if row == nil {
		return nil
	}
	curve := row.Curves[packedCurves[kind]]
	rounds := results.CoarseRounds(r.Environment.Horizon)
	for i, mean := range curve.Means {
		if !mean.IsNaN() {
			points = append(points, Point{Round: rounds[i], Mean: float64(mean), HalfWidth: float64(curve.HalfWidths[i])})
		}
	}
	return points
}

// Pack returns what a pack keeps of each of a finished folder's series, in the order of Manifest.AllSeries.
func Pack(folder *results.Folder) ([]*results.Packed, error) {
	criteria := NewCriteria(folder.Manifest.Set)
	problems, _, err := Analyze(folder, criteria)
	if err != nil {
		return nil, err
	}
	rows := map[results.Place]*results.PackedRow{}
	for _, problem := range problems {
		for _, result := range problem.Results {
			first := result.Series
			if result.Candidates != nil {
				first = result.Candidates[0].Series
			}
			rows[first.Place()] = result.packRow()
		}
	}

	var list []*results.Packed
	for _, series := range folder.Manifest.AllSeries() {
		planned := results.Problem{Environment: series.Environment, Budget: series.Budget}
		packed, err := packSeries(folder, newProblem(planned, folder.Manifest.BurnIn, criteria), series)
		if err != nil {
			return nil, err
		}
		packed.Row = rows[series.Place()]
		list = append(list, packed)
	}
	return list, nil
}

// packRow returns the result's coarse curves and its regret slope, or nil if it has no curves.
func (r *Result) packRow() *results.PackedRow {
	// A figure shows no more digits than these, and curves would otherwise be most of a pack.
	const meanDigits, intervalDigits = 6, 3
	if r.Packed != nil || r.Finished == 0 {
		return r.packedRow()
	}
	row := &results.PackedRow{
		Picks:       r.picks,
		RegretSlope: results.Number(r.RegretSlope()),
		Curves:      map[string]results.CoarseCurve{},
	}
	for _, kind := range r.Problem.CurveKinds() {
		var curve results.CoarseCurve
		for _, round := range results.CoarseRounds(r.Environment.Horizon) {
			i, _ := slices.BinarySearch(r.Problem.Rounds, round) // see TestEveryCoarseRoundHasAPoint
			curve.Means = append(curve.Means, rounded(r.Curves[kind][i].Mean(), meanDigits))
			curve.HalfWidths = append(curve.HalfWidths, rounded(r.Curves[kind][i].HalfWidth(), intervalDigits))
		}
		row.Curves[packedCurves[kind]] = curve
	}
	return row
}

func rounded(value float64, digits int) results.Number {
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
	return results.Number(value)
}

// packSeries reduces each run of a series on a problem.
func packSeries(folder *results.Folder, problem *Problem, series results.Series) (*results.Packed, error) {
	replications := folder.Manifest.Replications
	if series.Packed != nil {
		return series.Packed.First(replications, series), nil
	}
	p := &packer{problem: problem, series: series, Packed: &results.Packed{
		Place:    series.Place(),
		Numbers:  map[string]results.Numbers{},
		Missing:  map[string]string{},
		Choices:  make([]uint32, replications),
		Failures: map[int]*results.Failure{},
		Makers:   make([]results.Maker, replications),
	}}
	p.Repeat, _ = folder.Repeat(series)
	if series.Kind == results.OracleRuns {
		p.Progress = make([]results.Numbers, replications)
	}

	for replication := 1; replication <= replications; replication++ {
		record, failure, err := folder.Load(series, replication)
		if failure != nil { // its trace and log would show the paths and the code of its author
			p.Failures[replication] = &results.Failure{Round: failure.Round, Cause: failure.Cause}
		} else if err == nil {
			err = p.add(replication, record)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(slices.Compact(slices.Clone(p.Makers))) == 1 {
		p.Makers = p.Makers[:1]
	}
	return p.Packed, nil
}

// packer fills a packed series with its finished runs.
type packer struct {
	*results.Packed
	problem *Problem
	series  results.Series
	trained string // the hash of the bytes that its first run was given
}

func (p *packer) set(name string, replication int, value float64) {
	if p.Numbers[name] == nil {
		p.Numbers[name] = slices.Repeat(results.Numbers{results.Number(math.NaN())}, len(p.Choices))
	}
	p.Numbers[name][replication-1] = results.Number(value)
}

func (p *packer) add(replication int, record *results.Record) error {
	p.Makers[replication-1] = results.MakerOf(record)
	p.NoOracle = record.NoOracle
	p.CanBeRefused = p.CanBeRefused || record.Refused != nil
	if p.series.Trains() && p.series.Policy.Train.Once {
		p.trained = cmp.Or(p.trained, record.Training.GetSha256())
		p.TrainingsDiffer = p.TrainingsDiffer || p.trained != record.Training.GetSha256()
	}
	p.addInputs(record)
	for _, warning := range record.Warnings {
		if len(p.Warnings) < limit.Warnings && !slices.Contains(p.Warnings, warning) {
			p.Warnings = append(p.Warnings, warning)
		}
	}
	if p.Kind == results.Bounds {
		p.set(results.BoundNumber, replication, record.Bound)
		return nil
	}

	outline := results.OutlineOf(p.series, record)
	p.Choices[replication-1] = outline.Choices
	p.set(results.TotalNumber, replication, outline.Total)
	p.set(results.RealisedNumber, replication, outline.Realised)
	for _, total := range outline.Progress {
		p.Progress[replication-1] = append(p.Progress[replication-1], results.Number(total))
	}
	if p.Kind != results.PolicyRuns {
		return nil
	}
	return p.addMeasures(newRun(p.problem, p.series, replication, record, references{}))
}

// addInputs lists each file that a run read once. Of a file outside the experiment's folder it keeps only the name.
func (p *packer) addInputs(record *results.Record) {
	for _, input := range record.Inputs {
		kept := &results.Input{OfPolicy: input.OfPolicy, Path: input.Path, Sha256: input.Sha256}
		if !filepath.IsLocal(kept.Path) {
			kept.Path = path.Base(kept.Path)
		}
		isSame := func(other *results.Input) bool {
			return other.OfPolicy == kept.OfPolicy && other.Path == kept.Path && other.Sha256 == kept.Sha256
		}
		if !slices.ContainsFunc(p.Inputs, isSame) {
			p.Inputs = append(p.Inputs, kept)
		}
	}
}

func (p *packer) addMeasures(run *Run) error {
	playsOfAction := map[int]int{}
	err := run.decodeChoices(p.series, func(_ int, _ []int, actions []byte) {
		for _, action := range actions {
			playsOfAction[int(action)]++
		}
	})
	if err != nil {
		return err
	}
	if actions := p.series.Environment.Kinds(); actions > 1 {
		for action := 1; action <= actions; action++ {
			p.set(results.PlaysNumber(action), run.Replication, float64(playsOfAction[action]))
		}
	}

	for _, m := range p.problem.all() {
		if m.relative {
			continue
		}
		name := m.packedName(p.problem.BurnIn)
		value, missing := m.Of(run)
		if missing != nil && p.Missing[name] == "" {
			p.Missing[name] = missing.Error()
		}
		if missing != nil || !math.IsNaN(value) {
			p.set(name, run.Replication, value)
		}
	}
	return nil
}
