package session

import (
	"math"
	"math/bits"
	"slices"
	"strings"
	"unicode"

	"google.golang.org/protobuf/proto"

	"cobrah/internal/limit"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// shape is what every message of a batch must fit.
type shape struct {
	runs, arms, budget int
	seen               []uint64            // a bit for each arm, all clear between uses
	names              map[uint32][]string // of each run's metrics
}

func newShape(runs int, setting *pb.Setting, budget uint32) shape {
	return shape{runs, int(setting.Arms), int(budget), make([]uint64, (setting.Arms+63)/64), map[uint32][]string{}}
}

// sets checks that there is a set of at most `most` distinct arms for each run,
// and puts each in rising order. verb says what the plugin did with them.
func (s *shape) sets(sets *pb.ArmSets, most int, verb string) *Failure {
	total := 0
	for _, size := range sets.GetSizes() {
		total += int(size)
	}
	if len(sets.GetSizes()) != s.runs || total != len(sets.GetArms()) {
		return failf(Unknown, "%s %d sets for %d runs, with sizes that add up to %d for %d arms",
			verb, len(sets.GetSizes()), s.runs, total, len(sets.GetArms()))
	}
	rest := sets.Arms
	for run, size := range sets.Sizes {
		set := wire.Cut(&rest, size)
		if len(set) > most {
			return failf(run, "%s %d arms, but the budget is %d", verb, len(set), most)
		}
		for _, arm := range set {
			if int(arm) >= s.arms {
				clear(s.seen)
				return failf(run, "%s arm %d, which is out of range: arms are numbered 0 to %d", verb, arm, s.arms-1)
			}
			if s.seen[arm/64]>>(arm%64)&1 == 1 {
				clear(s.seen)
				return failf(run, "%s arm %d twice: a set must hold no duplicate", verb, arm)
			}
			s.seen[arm/64] |= 1 << (arm % 64)
		}
		s.sort(set)
	}
	return nil
}

// sort orders a set whose arms are marked as seen, and clears the marks.
func (s *shape) sort(set []uint32) {
	if len(s.seen) > 16*len(set) {
		for _, arm := range set {
			s.seen[arm/64] = 0
		}
		slices.Sort(set)
		return
	}
	set = set[:0]
	for i, word := range s.seen {
		for ; word != 0; word &= word - 1 {
			set = append(set, uint32(64*i+bits.TrailingZeros64(word)))
		}
	}
	clear(s.seen)
}

func sameSets(a, b *pb.ArmSets) bool {
	return slices.Equal(a.GetSizes(), b.GetSizes()) && slices.Equal(a.GetArms(), b.GetArms())
}

func notFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }

// perRun checks that there is one finite number for each run.
func perRun(values []float64, runs int, name string) *Failure {
	if len(values) != runs {
		return failf(Unknown, "gave %d values of %s for %d runs", len(values), name, runs)
	}
	if run := slices.IndexFunc(values, notFinite); run >= 0 {
		return failf(run, "gave %v as %s", values[run], name)
	}
	return nil
}

func (s *shape) scores(scores []float64) *Failure {
	if len(scores) != 0 && len(scores) != s.runs*s.arms {
		return failf(Unknown, "gave %d scores for %d runs of %d arms", len(scores), s.runs, s.arms)
	}
	if i := slices.IndexFunc(scores, math.IsNaN); i >= 0 {
		return failf(i/s.arms, "gave NaN as the score of arm %d", i%s.arms)
	}
	return nil
}

func (s *shape) metrics(metrics []*pb.Metric) *Failure {
	for _, m := range metrics {
		switch names := s.names[m.Run]; {
		case slices.Contains(names, m.Name):
		case int(m.Run) >= s.runs:
			return failf(Unknown, "reported a number for run %d of %d", m.Run, s.runs)
		case strings.TrimSpace(m.Name) == "" || len(m.Name) > 100 || strings.ContainsFunc(m.Name, unicode.IsControl):
			return failf(int(m.Run), "reported a number under the name %.120q; a name is one line of at most 100 bytes", m.Name)
		case len(names) == limit.Metrics:
			return failf(int(m.Run), "reported numbers under more than %d names, the last of them %q", limit.Metrics, m.Name)
		default:
			s.names[m.Run] = append(names, m.Name)
		}
	}
	return nil
}

func (s *shape) knowledge(knowledge []*pb.Knowledge) *Failure {
	if len(knowledge) != s.runs {
		return failf(Unknown, "gave knowledge for %d runs of %d", len(knowledge), s.runs)
	}
	for run, k := range knowledge {
		if k.GetChains() != nil {
			if failure := s.chains(k.Chains, run); failure != nil {
				return failure
			}
		}
		for _, columns := range []map[string]*pb.Column{k.GetModel(), k.GetObjective()} {
			for name, column := range columns {
				if values := column.GetValues(); len(values) != s.arms || slices.ContainsFunc(values, notFinite) {
					return failf(run, "gave a parameter %q that is not one finite value for each of the %d arms", name, s.arms)
				}
			}
		}
	}
	return nil
}

// feedback checks what an environment would have a policy see of the arms
// played, which are nil if its oracle chose.
func (s *shape) feedback(f *pb.Feedback, played *pb.ArmSets, full bool) *Failure {
	if f != nil && f.Observed == nil {
		f.Observed = proto.CloneOf(f.Played) // before the played arms are put in order
	}
	if failure := s.sets(f.GetPlayed(), s.budget, "played"); failure != nil {
		return failure
	}
	if played != nil && !sameSets(played, f.Played) {
		return failf(Unknown, "reported other arms as played than those that it was given")
	}
	given := slices.Clone(f.GetObserved().GetArms())
	if failure := s.sets(f.GetObserved(), s.arms, "observed"); failure != nil {
		return failure
	}
	if len(f.Outcomes) != len(given) || !slices.Equal(given, f.Observed.Arms) {
		return failf(Unknown, "gave %d outcomes for %d observed arms, which must be in rising order", len(f.Outcomes), len(given))
	}
	allPlayed, outcomes := f.Played.Arms, f.Outcomes
	for run, size := range f.Observed.Sizes {
		own, values := wire.Cut(&allPlayed, f.Played.Sizes[run]), wire.Cut(&outcomes, size)
		for i, arm := range wire.Cut(&given, size) {
			if notFinite(values[i]) {
				return failf(run, "gave %v as the outcome of arm %d", values[i], arm)
			}
			if _, found := slices.BinarySearch(own, arm); !found && !full {
				return failf(run, "showed the outcome of arm %d, which was not played, without full feedback", arm)
			}
		}
	}
	return nil
}

// about checks a plugin's description of itself.
func about(a *pb.About) *Failure {
	if a.GetName() == "" {
		return failf(Unknown, "the plugin's description has no name")
	}
	names := map[string]bool{}
	for _, o := range a.Options {
		_, isText := o.GetDefaultValue().GetKind().(*pb.Value_Text)
		switch {
		case o.GetName() == "" || names[o.Name]:
			return failf(Unknown, "the plugin declares an option with an empty or repeated name, %q", o.GetName())
		case o.DefaultValue.GetKind() == nil || notFinite(o.DefaultValue.GetNumber()):
			return failf(Unknown, "the plugin's option %q has no default, or one that is not finite", o.Name)
		case len(o.Choices) > 0 && (!isText || !slices.Contains(o.Choices, o.DefaultValue.GetText())):
			return failf(Unknown, "the default of the plugin's option %q is not among its choices", o.Name)
		}
		names[o.Name] = true
	}
	return nil
}
