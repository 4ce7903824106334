package merge

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/numeric"
)

// member is an environment as one source has it.
type member struct {
	traits
	source      *source
	environment *results.Environment
	original    results.Plugin
	budgets     []int
	atBudget    map[int]results.Problem // by budget
}

func membersOf(s *source) (members []*member) {
	for _, planned := range s.problems {
		e := planned.Environment
		if members == nil || members[len(members)-1].environment != e {
			members = append(members, &member{
				traits:      traitsOf(e),
				source:      s,
				environment: e,
				original:    s.original(e.Plugin),
				atBudget:    map[int]results.Problem{},
			})
		}
		m := members[len(members)-1]
		m.budgets = append(m.budgets, planned.Budget)
		m.atBudget[planned.Budget] = planned
	}
	return members
}

// release returns the environment's version, without the build that a bundled one has behind it.
func (m *member) release() string {
	release, _, _ := strings.Cut(m.environment.Version, "+")
	return release
}

// precedence is highest for the member whose oracle and bound the merge keeps: one with a bound, else one with the
// runs that play nothing, and among those the one of the latest release.
func (m *member) precedence() []int {
	references := []int{numeric.IndicatorInt(m.environment.Bound), numeric.IndicatorInt(m.environment.HasRestRuns())}
	return append(references, versionNumbers(m.release())...)
}

// versionNumbers turns a version such as "0.10.1" into what can be ordered.
func versionNumbers(version string) (numbers []int) {
	for part := range strings.SplitSeq(version, ".") {
		number, _ := strconv.Atoi(part)
		numbers = append(numbers, number)
	}
	return numbers
}

// byPrecedence orders members by their precedence, and then puts whole runs above packed ones.
func byPrecedence(a, b *member) int {
	isWhole := func(m *member) int { return numeric.IndicatorInt(m.atBudget[m.budgets[0]].Oracle.Packed == nil) }
	return cmp.Or(slices.Compare(a.precedence(), b.precedence()), isWhole(a)-isWhole(b))
}

// problem is an environment of the merge: those of the sources that were found to be the same.
type problem struct {
	members []*member // at most one from a source; the first gives the name
	caveats []string
}

// referenceAt returns the member whose oracle and bound stand for all at a budget, or nil if none has that budget.
func (p *problem) referenceAt(budget int) *member {
	candidates := p.membersAt(budget)
	if candidates == nil {
		return nil
	}
	return slices.MaxFunc(candidates, byPrecedence)
}

func (p *problem) membersAt(budget int) (members []*member) {
	for _, m := range p.members {
		if slices.Contains(m.budgets, budget) {
			members = append(members, m)
		}
	}
	return members
}

// memberFrom returns the problem as a source has it, or nil if the source does not have it.
func (p *problem) memberFrom(s *source) *member {
	for _, m := range p.members {
		if m.source == s {
			return m
		}
	}
	return nil
}

func (p *problem) has(s *source) bool { return p.memberFrom(s) != nil }

func (p *problem) sharesName(newcomer *member) bool {
	return slices.ContainsFunc(p.members, func(m *member) bool { return m.original.Name == newcomer.original.Name })
}

// matchProblems joins the sources' environments. Unless they are to be kept apart, it refuses two that differ under
// one name, and a source that shares none: whoever merges those expects tests that cannot be made.
func (j *joiner) matchProblems(keepApart bool) error {
	var obstacles []string
	for _, s := range j.sources {
		clashes, err := j.addSource(s)
		if err != nil {
			return err
		}
		obstacles = append(obstacles, clashes...)
	}
	if keepApart {
		for _, obstacle := range obstacles {
			j.note("kept apart: %s", obstacle)
		}
		return nil
	}

	if obstacles == nil && len(j.sources) > 1 {
		var err error
		obstacles, err = j.unmatchedSources()
		if err != nil {
			return err
		}
	}
	if obstacles != nil {
		return refusal(obstacles, "Run the experiments again with the same environments, and if need be one release. "+
			"Or add --keep-apart, which reports problems that differ side by side, with no tests across them.")
	}
	return nil
}

// addSource joins each of a source's environments to the problem that it equals, or else makes it a new problem.
// It describes each new problem that has the name of a different one.
func (j *joiner) addSource(s *source) (clashes []string, err error) {
	// Namesakes are tried first, as a folder may have one problem under two names.
	left, err := j.joinEach(membersOf(s), (*problem).sharesName)
	if err != nil {
		return nil, err
	}
	left, err = j.joinEach(left, func(p *problem, m *member) bool { return !p.sharesName(m) })
	if err != nil {
		return nil, err
	}

	for _, m := range left {
		i := slices.IndexFunc(j.problems, func(p *problem) bool { return !p.has(s) && p.sharesName(m) })
		if i >= 0 {
			clash, err := j.explainDifference(j.problems[i], m)
			if err != nil {
				return nil, err
			}
			clashes = append(clashes, clash)
		}
		j.problems = append(j.problems, &problem{members: []*member{m}})
	}
	return clashes, nil
}

// joinEach adds each member to the first eligible problem that it is the same as, and returns those that are left.
func (j *joiner) joinEach(members []*member, eligible func(*problem, *member) bool) (left []*member, err error) {
	for _, m := range members {
		joined := false
		for _, p := range j.problems {
			if !eligible(p, m) || p.has(m.source) || p.members[0].distance(m.traits) > 0 {
				continue
			}
			found, err := j.compareReferences(p, m)
			if err != nil {
				return nil, err
			}
			if found.obstacles == nil {
				p.members = append(p.members, m)
				p.caveats = appendNew(p.caveats, found.caveats...)
				joined = true
				break
			}
		}
		if !joined {
			left = append(left, m)
		}
	}
	return left, nil
}

// unmatchedSources describes each source that shares no problem, by the two environments that come nearest.
func (j *joiner) unmatchedSources() (obstacles []string, err error) {
	for i, s := range j.sources {
		shares := slices.ContainsFunc(j.problems, func(p *problem) bool { return p.has(s) && len(p.members) > 1 })
		if shares || i == 0 && len(j.sources) == 2 { // of two, it is enough to say it once
			continue
		}
		obstacle := s.Dir + " shares no problem with the rest"
		if p, m := j.nearest(s); p != nil {
			difference, err := j.explainDifference(p, m)
			if err != nil {
				return nil, err
			}
			obstacle += "; " + difference
		}
		obstacles = append(obstacles, obstacle)
	}
	return obstacles, nil
}

// nearest returns a problem of the other sources, and the environment of this one, that differ in the fewest traits.
func (j *joiner) nearest(s *source) (nearest *problem, own *member) {
	least := 0
	for _, m := range membersOf(s) {
		for _, p := range j.problems {
			if p.has(s) {
				continue
			}
			distance := p.members[0].distance(m.traits)
			if nearest == nil || distance < least {
				nearest, own, least = p, m, distance
			}
		}
	}
	return nearest, own
}

// explainDifference says why a member is not the same as a problem.
func (j *joiner) explainDifference(p *problem, m *member) (string, error) {
	first := p.members[0]
	lines := describeDifferences(first, m)
	if first.distance(m.traits) == 0 {
		found, err := j.compareReferences(p, m)
		if err != nil {
			return "", err
		}
		lines = append(lines, found.obstacles...)
	}
	heading := fmt.Sprintf("%s in %s is not the same problem as %s in %s:",
		m.environment.Name, m.source.Dir, first.environment.Name, first.source.Dir)
	return strings.Join(append([]string{heading}, lines...), "\n    "), nil
}

// budgets returns the budgets of all members. The first member's budgets keep their places, by which a sweep's
// figures match them.
func (p *problem) budgets() (budgets []int) {
	for _, m := range p.members {
		budgets = appendNew(budgets, m.budgets...)
	}
	return budgets
}
