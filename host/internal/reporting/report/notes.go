package report

// This file has the sentences around a ranking. The headline names the leader. Notes give the numbers that the table is
// read against. Remarks tell what the table cannot show, such as what a tune picked. Warnings tell why a result may not
// be trusted.

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/internal/wording"
)

// headline says who leads, and whether the lead is real.
func headline(problem *analysis.Problem) string {
	rankBy := problem.RankBy
	places := testedPlaces(problem, rankBy)
	leader := problem.Leader()
	if leader.Finished == 0 {
		return "No run finished."
	}
	if !isRanked(leader) {
		return fmt.Sprintf("No policy has a value of %s, so there is no ranking. The rows are in order of mean reward.",
			rankBy.Name)
	}
	opening := fmt.Sprintf("%s has the %s %s, %.*f",
		label(leader.Policy), bestOf(rankBy), nameInProse(rankBy), places, leader.Mean(rankBy))
	if rankBy == analysis.MeanReward {
		opening += " a round"
	}
	if leader.Failed > 0 {
		opening += fmt.Sprintf(" in the %d of %d runs that it finished", leader.Finished, leader.Replications())
	}

	var unbeaten []string
	for _, other := range rivals(leader, rankBy, analysis.Tie, analysis.Worse, analysis.Untested) {
		if other.Finished > 0 {
			unbeaten = append(unbeaten, label(other.Policy))
		}
	}
	switch {
	case len(problem.Ranking) == 1 || !isRanked(problem.Ranking[1]):
		return opening + ", with no other policy to compare it to."
	case leader.Finished == 1:
		return opening + ", but one run cannot show that the lead is real."
	case unbeaten != nil:
		return opening + ", but the runs do not show it to be better than " + wording.Or(unbeaten) + "."
	}

	lead := math.Abs(leader.Mean(rankBy) - problem.Ranking[1].Mean(rankBy))
	leadPlaces := max(places, decimals(lead, 1)) // so that it never reads as 0
	return fmt.Sprintf("%s, and its lead over each of the others is real. The nearest is %.*f behind.",
		opening, leadPlaces, lead)
}

// notes gives the numbers that a problem's table is read against, and explains whatever in the table may surprise.
func (r *report) notes(problem *analysis.Problem, wanted extent) []string {
	hasShareOfGain := wanted == inFull && problem.Bound != nil
	places := rewardPlaces(problem)
	var notes []string
	add := func(format string, args ...any) { notes = append(notes, fmt.Sprintf(format, args...)) }

	if len(problem.Listed) < len(problem.Ranking) {
		add(`This table has %d of the %d rows, and of a long sweep its best %d; "tied with" names only those. `+
			"summary.csv has every row.", len(problem.Listed), len(problem.Ranking), analysis.ListedOfSweep)
	}
	if costs := aboutCosts(problem.Environment); costs != "" {
		add("%s", costs)
	}
	if history := problem.Environment.History; history != nil {
		add(`The first %d rounds are a history, which %s played for every policy and for the oracle. `+
			`Those rounds count in the rewards and the visits, but not in "after round %d".`,
			history.Rounds, label(&history.Policy), problem.BurnIn)
	}
	if wanted == inFull && hasRefusals(problem) {
		add(`"refused" is the share of a policy's chosen plays that the environment did not make, ` +
			"and that count nowhere else.")
	}
	notes = append(notes, aboutTrainings(problem)...)
	if problem.OracleReward.N > 0 {
		add("The oracle earns %.*f a round.", places, problem.OracleReward.Mean())
	}
	if problem.NoOracle {
		add("The environment has no oracle, so there is no regret.")
	}
	if problem.BoundReward.N > 0 {
		add("No policy can pass the bound of %.*f in expectation.", places, problem.BoundReward.Mean())
	}
	if slices.ContainsFunc(problem.Results, passesBound) {
		add("A mean above it is luck.")
	}
	if problem.RestReward.N > 0 && !hasShareOfGain {
		add("Playing nothing earns %.*f.", places, problem.RestReward.Mean())
	}
	if problem.RestReward.N > 0 && hasShareOfGain {
		add(`Playing nothing earns %.*f, and "none to bound" is the share of the way from there to the bound.`,
			places, problem.RestReward.Mean())
	}
	if problem.NoGain {
		add("The runs show no gain from playing, beyond their luck.")
		if hasShareOfGain {
			add(`So "none to bound" means nothing here.`)
		}
		if len(r.problems) > 1 {
			add("This problem is left out of the overview.")
		}
	}
	if r.manifest.Replications == 1 {
		add("One replication gives no interval and no test.")
	}
	beatsOracle := func(result *analysis.Result) bool { return result.Mean(analysis.Regret) < 0 }
	showsRegret := wanted == inFull || problem.RankBy == analysis.Regret
	if showsRegret && slices.ContainsFunc(problem.Results, beatsOracle) {
		add("Negative regret means that a policy earned more than the oracle, " +
			"which knows the arms but need not play them best.")
	}
	if slices.ContainsFunc(problem.Results, func(result *analysis.Result) bool { return result.Failed > 0 }) {
		add("Where runs failed, a row covers only those that finished, which may flatter it.")
	}
	if unsuited := r.entryNames(problem.Environment.Unsuited); unsuited != nil {
		add("Not run, as unsuited: %s.", strings.Join(unsuited, ", "))
	}
	if absent := r.entryNames(problem.Environment.Absent[problem.Budget]); absent != nil {
		add("Not run, as their own experiments did not have this problem: %s.", strings.Join(absent, ", "))
	}
	return append(notes, aboutPacks(problem)...)
}

// aboutCosts says what each action costs. It is empty if the only play costs 1.
func aboutCosts(e *results.Environment) string {
	if e.Kinds() == 1 && !budgetIsCost(e) {
		return ""
	}
	var costs []string
	for _, action := range e.Actions[1:] {
		costs = append(costs, fmt.Sprintf("action %s costs %d", action.Name, action.Cost))
	}
	return "The budget is what a round's plays may cost together: " + wording.And(costs) + "."
}

// passesBound reports whether a mean reward is above the bound by more than the error of computing the bound.
func passesBound(result *analysis.Result) bool {
	const rounding = 1e-9
	bound := result.CompleteMean(analysis.Bound)
	return result.Mean(analysis.MeanReward)-bound > rounding*math.Abs(bound)
}

// entryNames returns the names of the experiment's entries that some policies come from, so that a sweep or a tune is
// named once.
func (r *report) entryNames(policies []string) []string {
	listed := map[string]bool{}
	for _, name := range policies {
		listed[name] = true
	}
	var names []string
	for _, p := range r.manifest.Policies {
		if listed[p.Name] {
			names = append(names, withActionAndBudget(p.EntryName(), &p))
		}
	}
	return slices.Compact(names)
}

const giniMeaning = "Gini is 0 if all arms are played equally often, and near 1 if only a few are played."

// method says how to read every ranking.
func (r *report) method(wanted extent) string {
	sentences := []string{
		"Rewards are expected values, averaged over all rounds;",
		fmt.Sprintf("± is a 95%% t interval over %d replications.", r.manifest.Replications),
		"Policies are tied unless a paired t test, Holm-corrected within the table, separates them at the 5% level.",
	}
	if wanted == inFull || r.criteria.RankBy == analysis.Gini {
		sentences = append(sentences, giniMeaning)
	}
	sentences = append(sentences, r.aboutMeasures()...)
	if slices.ContainsFunc(r.manifest.Policies, func(p results.Plugin) bool { return len(p.Tuned) > 0 }) {
		sentences = append(sentences,
			"A tuned row scores each replication with the values that did best on other replications.")
	}
	return strings.Join(sentences, " ")
}

// remarks says what a reader could not tell from a problem's numbers: which rows are the same, and what its sweeps
// and tunes came to.
func remarks(problem *analysis.Problem) []string {
	remarks := aboutIdenticalRows(problem)
	for _, members := range sweptResults(problem) {
		var grid []gridPoint
		for _, result := range members {
			if isRanked(result) {
				merit := problem.RankBy.Merit(result.Mean(problem.RankBy))
				grid = append(grid, gridPoint{values: result.Policy.Swept, merit: merit})
			}
		}
		if edge := aboutEdge(grid); edge != "" {
			policy := members[0].Policy
			remarks = append(remarks, fmt.Sprintf("For %s, %s.", withActionAndBudget(policy.Entry, policy), edge))
		}
	}

	for _, result := range problem.Listed {
		if result.Candidates != nil {
			remarks = append(remarks, aboutTune(result))
		}
	}
	return remarks
}

// aboutIdenticalRows names each set of policies that made identical choices, if one of them is listed in the table.
func aboutIdenticalRows(problem *analysis.Problem) []string {
	listed := map[analysis.Digest]bool{}
	for _, result := range problem.Listed {
		listed[result.Digest] = true
	}
	rows := slices.DeleteFunc(problem.Finished(), func(result *analysis.Result) bool { return !listed[result.Digest] })

	var remarks []string
	digest := func(result *analysis.Result) analysis.Digest { return result.Digest }
	name := func(result *analysis.Result) string { return label(result.Policy) }
	for _, set := range listsOfEquals(rows, digest, name) {
		remarks = append(remarks, "Identical choices in every run: "+set+".")
	}
	return remarks
}

// aboutTune says which values a tuned row picked, whether better values may lie beyond its grid, and which values make
// no difference.
func aboutTune(result *analysis.Result) string {
	picks := wording.And(chosen(result, "%s in %d"))
	opening := fmt.Sprintf("%s chose %s of the %d replications", label(result.Policy), picks, result.Replications())
	clauses := []string{opening}

	var tried []analysis.Candidate
	var grid []gridPoint
	for _, candidate := range result.Candidates {
		if candidate.Merit.N > 0 {
			tried = append(tried, candidate)
			grid = append(grid, gridPoint{values: candidate.Policy.Tuned, merit: candidate.Merit.Mean()})
		}
	}
	if edge := aboutEdge(grid); edge != "" {
		clauses = append(clauses, edge)
	}

	digest := func(candidate analysis.Candidate) analysis.Digest { return candidate.Digest }
	values := func(candidate analysis.Candidate) string { return candidate.Policy.Tuned.String() }
	var identical []string
	for _, set := range listsOfEquals(tried, digest, values) {
		identical = append(identical, set+" give identical runs")
	}
	clauses = append(clauses, firstSentences(identical, "so do %d more sets of values")...)
	return strings.Join(clauses, "; ") + "."
}

// chosen words what a tune picked. The format takes a candidate's values, and the number of replications that picked
// it.
func chosen(result *analysis.Result, format string) []string {
	var parts []string
	for _, pick := range result.Chosen() {
		parts = append(parts, fmt.Sprintf(format, pick.Values, pick.Count))
	}
	return parts
}

// gridPoint is one combination of a sweep's or a tune's values, and its mean of the measure that ranks,
// with the sign that makes the higher the better.
type gridPoint struct {
	values results.Values
	merit  float64
}

// aboutEdge says so if a grid's best point is at the end of a range of numbers, and is otherwise empty.
func aboutEdge(grid []gridPoint) string {
	if len(grid) < 2 {
		return ""
	}
	best := slices.MaxFunc(grid, func(a, b gridPoint) int { return cmp.Compare(a.merit, b.merit) })
	var ends results.Values
	for axis, value := range best.values {
		if mayImproveBeyond(grid, best, axis) {
			ends = append(ends, value)
		}
	}
	if ends == nil {
		return ""
	}
	return fmt.Sprintf("the best value lies at the edge of the grid (%s), and a better one may lie beyond", ends)
}

// mayImproveBeyond reports whether the best point is at one end of an axis, the option allows numbers beyond that end,
// and no other value on the axis does as well.
func mayImproveBeyond(grid []gridPoint, best gridPoint, axis int) bool {
	if value := best.values[axis]; !value.Number || value.Limit {
		return false
	}
	own := numberOf(best.values[axis])
	var anyBelow, anyAbove bool
	for _, other := range grid {
		number := numberOf(other.values[axis])
		if number != own && other.merit == best.merit {
			return false
		}
		anyBelow = anyBelow || number < own
		anyAbove = anyAbove || number > own
	}
	return anyBelow != anyAbove
}

// numberOf returns the number that an option's value spells, or 0 if the value is a word.
func numberOf(value results.Value) float64 {
	number, _ := strconv.ParseFloat(value.Text, 64)
	return number
}

// sweepRemarks says which values of an environment's sweep make no difference to any run.
func (r *report) sweepRemarks() []string {
	var remarks []string
	for _, problems := range r.environmentSweeps() {
		for axis := range problems[0].Environment.Swept {
			value := func(problem *analysis.Problem) string {
				return results.Values{problem.Environment.Swept[axis]}.String()
			}
			for _, section := range crossSections(problems, axis) {
				for _, set := range listsOfEquals(finished(section), allDigests, value) {
					where := sectionName(section, axis)
					remarks = append(remarks, fmt.Sprintf("In %s, %s give identical runs.", where, set))
				}
			}
		}
	}
	return firstSentences(remarks, "%d more sets of values give identical runs, and have equal numbers in summary.csv.")
}

// allDigests is equal for two problems on which every policy's runs are identical.
func allDigests(problem *analysis.Problem) string {
	var digests []analysis.Digest
	for _, result := range problem.Results {
		digests = append(digests, result.Digest)
	}
	return fmt.Sprint(digests)
}

// listsOfEquals finds the sets of two or more items that have the same key, and returns a listing of the names in each.
func listsOfEquals[T any, K comparable](items []T, key func(T) K, name func(T) string) []string {
	var sets []string
	for _, members := range groupBy(items, key) {
		if len(members) < 2 {
			continue
		}
		var names []string
		for _, member := range members {
			names = append(names, name(member))
		}
		sets = append(sets, wording.And(names))
	}
	return sets
}

// unrepeatable returns, by the key of each plugin whose runs do not follow from their seeds, the sentence that says so.
func unrepeatable(folder *results.Folder, problems []*analysis.Problem) map[string]string {
	complaints := map[string]string{}
	check := func(series results.Series, pluginKey string) {
		repeat, _ := folder.Repeat(series)
		if repeat.Round > 0 {
			complaints[pluginKey] = repeat.Complaint(series)
		}
	}
	for _, problem := range problems {
		for _, series := range problem.Policies {
			check(series, series.Policy.Key)
		}
		check(problem.Oracle, problem.Environment.Key)
	}
	return complaints
}

// warnings returns a problem's warnings: first the measures that are missing, then the environment's own warnings, then
// the complaints that a plugin is not repeatable, at most one for each row, and then the warnings of the runs.
func warnings(problem *analysis.Problem, complaints map[string]string) []string {
	warnings := slices.Concat(aboutMissingMeasures(problem), aboutPackedBurnIn(problem), problem.Environment.Warnings)
	if complaint := complaints[problem.Environment.Key]; complaint != "" {
		warnings = append(warnings, complaint)
	}
	for _, row := range groupBy(problem.Policies, func(series results.Series) string { return series.Policy.Row() }) {
		for _, series := range row {
			if complaint := complaints[series.Policy.Key]; complaint != "" {
				warnings = append(warnings, complaint)
				break
			}
		}
	}
	warnings = slices.Concat(warnings, aboutUnsharedTrainings(problem), runWarnings(problem))
	return firstSentences(warnings, "There are %d more warnings, in the files under runs/.")
}

// runWarnings returns each warning of the policies' runs once, after the names of all the policies that gave it.
func runWarnings(problem *analysis.Problem) []string {
	var messages []string
	givenBy := map[string][]string{}
	for _, result := range problem.Results {
		for _, message := range result.Warnings {
			if givenBy[message] == nil {
				messages = append(messages, message)
			}
			givenBy[message] = append(givenBy[message], withActionAndBudget(result.Policy.EntryName(), result.Policy))
		}
	}
	for i, message := range messages {
		names := slices.Compact(givenBy[message]) // a sweep is named once
		messages[i] = strings.Join(names, ", ") + ": " + strings.TrimSuffix(message, ".") + "."
	}
	return messages
}

// folderWarnings returns the warnings that concern the whole folder and no one problem.
func (r *report) folderWarnings() (warnings []string) {
	if r.manifest.Merged != nil {
		warnings = append(warnings, r.manifest.Merged.Warnings...)
	}
	processors := r.makers.Processors()
	if len(processors) > 1 {
		warnings = append(warnings, fmt.Sprintf("The runs came from processors that round differently: %s. "+
			"One machine would give other last digits, and now and then another choice.", wording.And(processors)))
	}
	return warnings
}
