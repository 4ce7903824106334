package results

// A series may be packed: taken from a pack, which has a few numbers for each run and none of its rounds. A folder
// keeps all its packed series in one file, and so needs the pack no longer.
//
// The JSON of these types is also the stored form of a pack. So a field may be added, but never renamed or removed.

import (
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/internal/fault"
	"cobrah/internal/files"
)

// Place names a series within its manifest. A key would not do, since it changes with every build.
type Place struct {
	Environment string `json:"environment"`
	Budget      int    `json:"budget"`
	Kind        Kind   `json:"kind"`
	Policy      string `json:"policy,omitempty"`
}

// Place returns where the series stands in its manifest.
func (s Series) Place() Place {
	place := Place{Environment: s.Environment.Name, Budget: s.Budget, Kind: s.Kind}
	if s.Policy != nil {
		place.Policy = s.Policy.Name
	}
	return place
}

// Packed is what a pack keeps of a series. Each of its lists of runs has the first replication at index 0.
type Packed struct {
	Place
	From string `json:"from,omitempty"` // a short name for the pack, which the pack itself does not hold

	// Numbers has each run's value of each measure, and of the numbers named below.
	Numbers map[string]Numbers `json:"numbers"`
	Missing map[string]string  `json:"missing,omitempty"` // why a finished run lacks one of the numbers
	Choices []uint32           `json:"choices"`           // a checksum of each run's choices
	// Progress has, for each run of the oracle, its total expected reward at each of the CoarseRounds.
	Progress []Numbers  `json:"progress,omitempty"`
	Row      *PackedRow `json:"row,omitempty"` // of a tune, only the first candidate has it

	Failures map[int]*Failure `json:"failures,omitempty"` // by replication
	Warnings []string         `json:"warnings,omitempty"`
	Inputs   []*Input         `json:"inputs,omitempty"`
	NoOracle bool             `json:"no_oracle,omitempty"`
	Repeat   Repeat           `json:"repeat,omitzero"`
	Makers   []Maker          `json:"makers,omitempty"` // of each run, or one for all

	CanBeRefused    bool `json:"can_be_refused,omitempty"`   // the environment spoke of refusals
	TrainingsDiffer bool `json:"trainings_differ,omitempty"` // runs that were to share a training did not
}

// A bound has the first of these numbers, and every other run has the other two.
const (
	BoundNumber    = "bound"
	TotalNumber    = "total_reward"    // the sum of the expected rewards
	RealisedNumber = "realised_reward" // the mean of the rewards as they fell out
)

// PackedRow is what follows from all the runs of a ranking's row together. It holds only for those very runs.
type PackedRow struct {
	Picks       []int                  `json:"picks,omitempty"` // a tune's candidate in each replication
	RegretSlope Number                 `json:"regret_slope"`
	Curves      map[string]CoarseCurve `json:"curves"`
}

// CoarseCurve has a mean over the replications, and the half-width of its interval, at each of the CoarseRounds.
type CoarseCurve struct {
	Means      Numbers `json:"mean"`
	HalfWidths Numbers `json:"ci"`
}

// CoarseRounds returns the first round, and the last of each twentieth of the horizon. Stored packs rely on them.
func CoarseRounds(horizon int) []int {
	const steps = 20
	rounds := []int{1}
	for i := 1; i <= steps; i++ {
		rounds = append(rounds, (i*horizon+steps-1)/steps)
	}
	return slices.Compact(rounds)
}

// Number is a float64 that JSON holds with every digit, and as null if it is not finite.
type Number float64

// Numbers has a number for each run, or for each round.
type Numbers []Number

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON implements json.Unmarshaler.
func (n *Number) UnmarshalJSON(data []byte) error {
	*n = Number(math.NaN()) // which null leaves as it is
	return json.Unmarshal(data, (*float64)(n))
}

// IsNaN reports whether there is no number.
func (n Number) IsNaN() bool { return math.IsNaN(float64(n)) }

// Outline is what is known of a finished run, whether or not it is packed.
type Outline struct {
	Choices  uint32    // a checksum
	Total    float64   // of the expected rewards
	Realised float64   // the mean of the rewards as they fell out
	Progress []float64 // the total at each of the CoarseRounds; nil but for the oracle
}

// RunningTotals returns at index t the sum of the first t values, and so 0 at index 0. Packs and measures both sum by
// it, since another order of summing would change last digits.
func RunningTotals(values []float64) []float64 {
	totals := slices.Concat([]float64{0}, values)
	return floats.CumSum(totals, totals)
}

// ChoicesChecksum returns the CRC-32 of a run's choices and actions.
func ChoicesChecksum(r *Record) uint32 {
	return crc32.Update(crc32.ChecksumIEEE(r.Choices), crc32.IEEETable, r.Actions)
}

// OutlineOf returns the outline of a run, which must not be a bound.
func OutlineOf(s Series, r *Record) Outline {
	if p := s.Packed; p != nil {
		i := r.Replication - 1
		o := Outline{
			Choices:  p.Choices[i],
			Total:    float64(p.Numbers[TotalNumber][i]),
			Realised: float64(p.Numbers[RealisedNumber][i]),
		}
		if s.Kind == OracleRuns {
			for _, total := range p.Progress[i] {
				o.Progress = append(o.Progress, float64(total))
			}
		}
		return o
	}

	horizon := len(r.Rewards)
	totals := RunningTotals(r.ExpectedRewards)
	o := Outline{Choices: ChoicesChecksum(r), Total: totals[horizon]}
	o.Realised = RunningTotals(r.Rewards)[horizon] / float64(horizon)
	if s.Kind == OracleRuns {
		for _, round := range CoarseRounds(horizon) {
			o.Progress = append(o.Progress, totals[round])
		}
	}
	return o
}

// load returns a run's failure, or else a record that has no rounds, arms or time.
func (p *Packed) load(replication int) (*Record, *Failure, error) {
	if failure := p.Failures[replication]; failure != nil {
		return nil, failure, nil
	}
	record := &Record{Replication: uint32(replication), Warnings: p.Warnings, Inputs: p.Inputs, NoOracle: p.NoOracle}
	if p.Kind == Bounds {
		record.Bound = float64(p.Numbers[BoundNumber][replication-1])
	}
	if p.CanBeRefused {
		record.Refused = new(uint64) // their share is among the numbers
	}
	p.Makers[min(replication, len(p.Makers))-1].Sign(record)
	return record, nil, nil
}

// First returns the first so many replications, as those of another series.
func (p *Packed) First(replications int, as Series) *Packed {
	first := p.first(replications)
	first.Place = as.Place()
	return first
}

// first returns a copy of the series with its first so many replications.
func (p *Packed) first(replications int) *Packed {
	first := *p
	if replications == len(p.Choices) {
		return &first
	}
	first.Row = nil
	first.Choices = p.Choices[:replications]
	first.Progress = p.Progress[:min(replications, len(p.Progress))]
	first.Makers = p.Makers[:min(replications, len(p.Makers))]
	first.Numbers = map[string]Numbers{}
	for name, numbers := range p.Numbers {
		first.Numbers[name] = numbers[:replications]
	}
	first.Failures = maps.Clone(p.Failures)
	maps.DeleteFunc(first.Failures, func(replication int, _ *Failure) bool { return replication > replications })
	return &first
}

// WithNumbersOf returns the replications that the series shares with another of the same runs. They gain the numbers
// that only the other has, as where its experiment had further measures.
func (p *Packed) WithNumbersOf(other *Packed) *Packed {
	shared := min(len(p.Choices), len(other.Choices))
	joined := p.first(shared)
	joined.Numbers = maps.Clone(joined.Numbers)
	joined.Missing = map[string]string{}
	maps.Copy(joined.Missing, p.Missing)
	for name, numbers := range other.first(shared).Numbers {
		if joined.Numbers[name] != nil && p.Missing[name] == "" {
			continue
		}
		joined.Numbers[name] = numbers
		delete(joined.Missing, name)
		if reason := other.Missing[name]; reason != "" {
			joined.Missing[name] = reason
		}
	}
	return joined
}

// Check returns an error unless the series has all that a report reads, for so many replications of an environment.
func (p *Packed) Check(e *Environment, replications int) error {
	wrongLength := func(what string, length, wanted int) error {
		return fmt.Errorf("%s has %d values, where there must be %d", what, length, wanted)
	}
	if len(p.Choices) != replications {
		return wrongLength("choices", len(p.Choices), replications)
	}
	if len(p.Makers) != 1 && len(p.Makers) != replications {
		return wrongLength("makers", len(p.Makers), replications)
	}
	if p.Kind == OracleRuns && len(p.Progress) != replications {
		return wrongLength("progress", len(p.Progress), replications)
	}
	for name, numbers := range p.Numbers {
		if len(numbers) != replications {
			return wrongLength(name, len(numbers), replications)
		}
	}
	if slices.Contains(p.Inputs, nil) {
		return errors.New("an input is null")
	}

	points := len(CoarseRounds(e.Horizon))
	for i := range replications {
		if p.Failures[i+1] != nil {
			continue
		}
		for _, name := range p.requiredNumbers(e) {
			if p.Numbers[name] == nil || p.Numbers[name][i].IsNaN() {
				return fmt.Errorf("replication %d has no %s", i+1, name)
			}
		}
		if p.Kind == OracleRuns && len(p.Progress[i]) != points {
			return wrongLength("progress", len(p.Progress[i]), points)
		}
	}
	if p.Row != nil {
		for name, curve := range p.Row.Curves {
			if len(curve.Means) != points || len(curve.HalfWidths) != points {
				return fmt.Errorf("the curve %s must have %d points", name, points)
			}
		}
	}
	return nil
}

// PlaysNumber names the number of a run's plays with an action, which only problems with several actions have.
func PlaysNumber(action int) string { return fmt.Sprintf("plays_of_action_%d", action) }

func (p *Packed) requiredNumbers(e *Environment) []string {
	if p.Kind == Bounds {
		return []string{BoundNumber}
	}
	names := []string{TotalNumber, RealisedNumber}
	if p.Kind == PolicyRuns {
		names = append(names, "mean_reward")
		for action := 1; action <= e.Kinds() && e.Kinds() > 1; action++ {
			names = append(names, PlaysNumber(action))
		}
	}
	return names
}

// AllSeries lists every series of the problems that have a policy: for each, the references and then the policies.
func (m *Manifest) AllSeries() (all []Series) {
	for _, problem := range m.Problems() {
		if len(problem.Policies) > 0 {
			all = append(all, problem.references()...)
			all = append(all, problem.Policies...)
		}
	}
	return all
}

// UsePacked makes some of the manifest's series packed.
func (m *Manifest) UsePacked(list []*Packed) {
	m.packed = map[Place]*Packed{}
	for _, p := range list {
		m.packed[p.Place] = p
	}
}

// Valid reports whether a manifest from elsewhere is such as this host can have written.
func (m *Manifest) Valid() bool { return m.Format <= Format && m.sound() }

// The file of packed series is named by its content. So an update needs no staging for it.
func packedFile(key string) string { return "runs/packed-" + key + ".json" }

// savePacked writes the packed series of a manifest, if it has any, and names their file in it.
func (f *Folder) savePacked(m *Manifest) error {
	if len(m.packed) == 0 {
		return nil
	}
	var list []*Packed
	for _, s := range m.AllSeries() {
		if s.Packed != nil {
			list = append(list, s.Packed)
		}
	}
	data, err := json.Marshal(list)
	if err != nil {
		return err
	}
	m.Packed = checksum(data)
	return files.Write(f.Path(packedFile(m.Packed)), data)
}

// loadPacked reads the packed series that the folder's manifest names.
func (f *Folder) loadPacked() error {
	m := f.Manifest
	if m.Packed == "" {
		return nil
	}
	damaged := fault.Place{File: f.Path(packedFile(m.Packed))}.Errorf(
		"it is missing or damaged, and held the runs from a pack; give the `%s` command again to mend it", m.Command())
	data := f.readRegular(packedFile(m.Packed))
	var list []*Packed
	if checksum(data) != m.Packed || json.Unmarshal(data, &list) != nil || slices.Contains(list, nil) {
		return damaged
	}
	m.UsePacked(list)
	for _, s := range m.AllSeries() {
		if s.Packed != nil && s.Packed.Check(s.Environment, m.Replications) != nil {
			return damaged
		}
	}
	return nil
}
