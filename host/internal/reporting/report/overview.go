package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
	"cobrah/internal/wording"
)

// overview returns the picture of every policy's scores on all problems, or nil if there is one problem or no score.
func (r *report) overview() *exhibit {
	if len(r.overall) == 0 {
		return nil
	}
	var problems []string
	for _, problem := range r.onPage {
		problems = append(problems, problemName(problem))
	}
	return &exhibit{
		File:    "figures/0-overview",
		Name:    "overview",
		Caption: r.overviewCaption(),
		figure:  figure.Overview(problems, r.overviewRows()),
	}
}

// rankedOverall returns the policies group by group, the groups with scores on the most problems first.
func (r *report) rankedOverall() []*analysis.Overall {
	byProblems := func(a, b *analysis.Overall) int { return cmp.Compare(b.Problems, a.Problems) }
	return slices.SortedStableFunc(slices.Values(r.overall), byProblems)
}

// listedOverall returns the policies that the overview shows, which leave out most of a long sweep.
func (r *report) listedOverall() []*analysis.Overall {
	return analysis.Shortlist(r.rankedOverall(), analysis.ListedOfSweep, (*analysis.Overall).Plugin)
}

// overviewHeadline says who is best overall, and who does better on fewer problems.
func (r *report) overviewHeadline() string {
	headline := strings.TrimSpace(r.aboutOverallLeader() + " " + r.aboutSpecialists())
	if rankBy := r.criteria.RankBy; rankBy != analysis.MeanReward {
		return fmt.Sprintf("This overview ranks by mean reward, and only each problem's own table by %s. %s",
			rankBy.Name, headline)
	}
	return headline
}

// aboutOverallLeader says who has the highest overall score in the overview's first group, and how far that can
// be trusted. Overall scores have no paired test, so a lead counts only if the intervals do not overlap.
func (r *report) aboutOverallLeader() string {
	groups := groupBy(r.rankedOverall(), func(o *analysis.Overall) int { return o.Group })
	best, rivals := groups[0][0], groups[0][1:]
	scope := fmt.Sprintf("all %d problems", best.Problems)
	if best.Problems < len(r.problems) {
		scope = fmt.Sprintf("the same %d of the %d problems", best.Problems, len(r.problems))
	}

	var equal, unbeaten []string
	for _, rival := range rivals {
		if rival.Score == best.Score {
			equal = append(equal, label(rival.Policy))
		}
		if isBeaten := rival.High < best.Low; !isBeaten { // nor is it if either has no interval
			unbeaten = append(unbeaten, label(rival.Policy))
		}
	}
	name, score := label(best.Policy), fixed(100*best.Score, 1)
	among := fmt.Sprintf("Of the %d policies with scores on %s, ", len(groups[0]), scope)
	opening := fmt.Sprintf("%s%s has the highest overall score, %s", among, name, score)

	switch {
	case len(rivals) == 0:
		return fmt.Sprintf("%s has an overall score of %s, and no other policy has scores on %s.", name, score, scope)
	case equal != nil:
		text := fmt.Sprintf("%s%s share the highest overall score, %s.",
			among, wording.And(slices.Insert(equal, 0, name)), score)
		if len(unbeaten) > len(equal) {
			text += fmt.Sprintf(" The intervals do not set them apart from %s.", wording.Or(unbeaten[len(equal):]))
		}
		return text
	case best.Omitted != "":
		return opening + ", but without an interval that lead may be luck."
	case unbeaten != nil:
		return opening + ", but the intervals do not set it apart from " + wording.Or(unbeaten) + "."
	default:
		return opening + ", and its interval lies above each of the others'."
	}
}

// aboutSpecialists names the policies of other groups that outscore the best of the first group on most of the problems
// that both have, and gives the count of the one that does so most often. It is empty if there are none. It counts
// problems, since one score far below 0 would decide a mean.
func (r *report) aboutSpecialists() string {
	type specialist struct {
		name         string
		wins, shared int // problems
	}
	ranked := r.rankedOverall()
	best := ranked[0]
	var specialists []specialist
	for _, other := range ranked {
		s := specialist{name: label(other.Policy)}
		for i, score := range other.Scores {
			lead := score - best.Scores[i]
			if !math.IsNaN(lead) {
				s.shared++
			}
			if lead > 0 {
				s.wins++
			}
		}
		if other.Group != best.Group && 2*s.wins > s.shared {
			specialists = append(specialists, s)
		}
	}
	if specialists == nil {
		return ""
	}

	slices.SortStableFunc(specialists, func(a, b specialist) int { return b.wins - a.wins })
	first := specialists[0]
	where := fmt.Sprintf("%d of the %d problems", first.wins, first.shared)
	if first.shared == 1 {
		where = "the one problem"
	}
	text := fmt.Sprintf("However, %s, in another block, scores higher than %s on %s that both ran.",
		first.name, label(best.Policy), where)

	var others []string
	for _, s := range specialists[1:] {
		others = append(others, s.name)
	}
	if others != nil {
		text += " On most of their own problems, these score higher too: " + wording.And(others) + "."
	}
	return text
}

// aboutOverallLeftOut says which rows the overview leaves out. It is empty if all are listed.
func (r *report) aboutOverallLeftOut() string {
	listed := len(r.listedOverall())
	if listed == len(r.overall) {
		return ""
	}
	return fmt.Sprintf(" These are %d of the %d rows, and of a long sweep its best %d. overview.csv has every row.",
		listed, len(r.overall), analysis.ListedOfSweep)
}

// overviewRows returns the listed policies' rows in the picture, where scores are percentages.
func (r *report) overviewRows() (rows []figure.Summary) {
	listed := r.listedOverall()
	for i, o := range listed {
		row := figure.Summary{
			Name:        label(o.Policy),
			Note:        overallScore(o),
			Style:       r.styles[o.Policy.Name],
			Score:       100 * o.Score,
			Low:         100 * o.Low,
			High:        100 * o.High,
			StartsGroup: i > 0 && o.Group != listed[i-1].Group,
		}
		for _, problem := range r.onPage {
			row.Scores = append(row.Scores, 100*o.Scores[r.numbers[problem]-1])
		}
		rows = append(rows, row)
	}
	return rows
}

// overallScore writes a policy's overall score in percent, with the ends of its interval rounded outwards.
func overallScore(o *analysis.Overall) string {
	text := fmt.Sprintf("%.1f", 100*o.Score)
	if o.Omitted == "" {
		text += fmt.Sprintf(" (%.1f to %.1f)", math.Floor(1000*o.Low)/10, math.Ceil(1000*o.High)/10)
	}
	return text
}

func (r *report) overviewCaption() string {
	caption := "A cell is a policy's mean reward on one problem, where " + r.aboutScale()
	if r.hasScoreFarBelowZero() {
		caption += " Scores far below 0 come where playing nothing is almost as good as can be."
	}
	caption += " " + r.aboutOverallScore()
	if r.overall[0].Group != r.overall[len(r.overall)-1].Group {
		caption += " Black lines set apart policies that ran on different problems." +
			" Compare overall scores only within a block, and other policies by their cells."
	}
	if unscored := r.unscoredProblems(); unscored != nil {
		caption += " There is no score on " + wording.And(unscored) + "."
	}
	if noGain := r.aboutProblemsWithoutGain(); noGain != "" {
		caption += " " + noGain
	}
	if len(r.onPage) < len(r.problems) {
		caption += fmt.Sprintf(" The overall score covers all %d problems, of which %d have a column.",
			len(r.problems), len(r.onPage))
	}
	return caption + r.aboutOverallLeftOut()
}

// aboutProblemsWithoutGain names the problems that the overview leaves out since playing gains nothing on them. It is
// empty if there are none.
func (r *report) aboutProblemsWithoutGain() string {
	var names []string
	for _, problem := range r.problems {
		if problem.NoGain {
			names = append(names, problemName(problem))
		}
	}
	if names == nil {
		return ""
	}
	return "The overview leaves out " + wording.And(names) + ", where the runs show no gain from playing."
}

// aboutScale says what the scores 100 and 0 mean.
func (r *report) aboutScale() string {
	var bounded, byOracle, byLeader, hasRest bool
	for _, problem := range r.problems {
		switch {
		case problem.BoundReward.N > 0:
			bounded = true
		case problem.ScaledByLeader():
			byLeader = true
		default:
			byOracle = true
		}
		if problem.Rest != nil {
			hasRest = true
		}
	}

	leader := "the leader's"
	if r.criteria.RankBy != analysis.MeanReward {
		leader = "the top earner's"
	}
	text := "100 is "
	switch {
	case bounded && byOracle:
		text += "the bound that no policy can pass, or the oracle's reward if there is no bound"
	case bounded:
		text += "the bound that no policy can pass"
	case byOracle:
		text += "the oracle's"
	default:
		text += leader
	}
	if byLeader && (bounded || byOracle) {
		text += ", or " + leader + " reward if there is neither a bound nor an oracle"
	}
	if hasRest {
		text += ", and 0 is playing nothing"
	}
	return text + "."
}

// aboutOverallScore says what the overall score and its interval are, and why any policy has no interval.
func (r *report) aboutOverallScore() string {
	text := "The overall score is the mean of the middle half of all its runs"
	if r.manifest.Replications == 1 {
		return text + ". One replication gives no interval."
	}
	text += ", with a 95% interval by a jackknife over the replications."
	for _, reason := range []analysis.Omission{analysis.TooFewRuns, analysis.TiedMiddle} {
		var names []string
		for _, o := range r.overall {
			if o.Omitted == reason {
				names = append(names, label(o.Policy))
			}
		}
		if names != nil {
			text += fmt.Sprintf(" There is no interval for %s, as %s.", wording.And(names), reason)
		}
	}
	return text
}

// hasScoreFarBelowZero reports whether any policy is further below playing nothing than the bound is above it.
func (r *report) hasScoreFarBelowZero() bool {
	for _, o := range r.overall {
		if slices.ContainsFunc(o.Scores, func(score float64) bool { return score < -1 }) {
			return true
		}
	}
	return false
}

// unscoredProblems names the problems on which no policy has a score for another reason, such as that all runs failed.
func (r *report) unscoredProblems() []string {
	var names []string
	for i, problem := range r.problems {
		hasScore := func(o *analysis.Overall) bool { return !math.IsNaN(o.Scores[i]) }
		if !problem.NoGain && !slices.ContainsFunc(r.overall, hasScore) {
			names = append(names, problemName(problem))
		}
	}
	return names
}
