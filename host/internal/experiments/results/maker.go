package results

import (
	"slices"

	"cobrah/host/internal/experiments/results/recordpb"
)

// Maker is the release and the machine that computed a run. It is no part of the run's key. Releases before 0.3.0 left
// it empty.
type Maker struct {
	Release   string `json:"release"`
	System    string `json:"system"`
	Processor string `json:"processor"` // the kind of processor; two of one kind round alike
	// These are empty for a compiled program.
	PolicyInterpreter      string `json:"policy_interpreter,omitempty"`
	EnvironmentInterpreter string `json:"environment_interpreter,omitempty"`
}

// MakerOf returns what made a record.
func MakerOf(r *Record) Maker {
	m := r.GetMaker()
	return Maker{
		Release:                m.GetRelease(),
		System:                 m.GetSystem(),
		Processor:              m.GetProcessor(),
		PolicyInterpreter:      m.GetPolicyInterpreter(),
		EnvironmentInterpreter: m.GetEnvironmentInterpreter(),
	}
}

// Sign puts the maker in a record.
func (m Maker) Sign(r *Record) {
	r.Maker = &recordpb.Maker{
		Release:                m.Release,
		System:                 m.System,
		Processor:              m.Processor,
		PolicyInterpreter:      m.PolicyInterpreter,
		EnvironmentInterpreter: m.EnvironmentInterpreter,
	}
}

func (m Maker) String() string {
	if m.Release == "" {
		return "a release before 0.3.0, on a machine that it did not record"
	}
	text := "cobrah " + m.Release + " on " + m.System + ", " + m.Processor
	if m.PolicyInterpreter != "" {
		text += ", the policy in " + m.PolicyInterpreter
	}
	if m.EnvironmentInterpreter != "" {
		text += ", the environment in " + m.EnvironmentInterpreter
	}
	return text
}

// Work counts the policies' runs that one maker finished.
type Work struct {
	Maker    Maker
	Runs     int
	Policies []string // by the names of their entries, in the order met
}

// Makers has the work of each maker, in the order met.
type Makers []Work

// Add counts a record, if it is a policy's.
func (makers *Makers) Add(s Series, r *Record) {
	if s.Policy == nil || r == nil {
		return
	}
	maker := MakerOf(r)
	i := slices.IndexFunc(*makers, func(w Work) bool { return w.Maker == maker })
	if i < 0 {
		i = len(*makers)
		*makers = append(*makers, Work{Maker: maker})
	}
	work := &(*makers)[i]
	work.Runs++
	if name := s.Policy.EntryName(); !slices.Contains(work.Policies, name) {
		work.Policies = append(work.Policies, name)
	}
}

// Processors returns the kinds of processor that are recorded. Any two of them round differently.
func (makers Makers) Processors() (kinds []string) {
	for _, work := range makers {
		if kind := work.Maker.Processor; kind != "" && !slices.Contains(kinds, kind) {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}

// Makers returns what made the folder's runs, all of which it reads. A caller that reads them anyway can Add each to a
// list of its own.
func (f *Folder) Makers() (makers Makers, err error) {
	err = f.eachRun(func(s Series, _ int, record *Record, _ *Failure) error {
		makers.Add(s, record)
		return nil
	})
	for _, s := range f.Manifest.AllSeries() {
		for replication := 1; s.Packed != nil && replication <= f.Manifest.Replications; replication++ {
			record, _, _ := f.Load(s, replication)
			makers.Add(s, record)
		}
	}
	return makers, err
}
