package report

// This file says which rows were taken from packs, and what a report lacks for that reason.

import (
	"fmt"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/internal/wording"
)

// packOf names the pack that a series was taken from, and the releases that ran it. It is empty for any other series.
func packOf(s results.Series) string {
	if s.Packed == nil {
		return ""
	}
	var releases []string
	for _, maker := range s.Packed.Makers {
		if maker.Release != "" && !slices.Contains(releases, maker.Release) {
			releases = append(releases, maker.Release)
		}
	}
	if releases == nil { // releases before 0.3.0 did not sign their runs
		return s.Packed.From
	}
	return fmt.Sprintf("%s (cobrah %s)", s.Packed.From, wording.And(releases))
}

// packColumns returns the column of summary.csv that names each row's pack, if the folder has runs from any.
func packColumns(m *results.Manifest) []column {
	if m.Packed == "" {
		return nil
	}
	return []column{{name: "from_pack", summary: func(result *analysis.Result) any { return packOf(result.Series) }}}
}

func isPacked(result *analysis.Result) bool { return result.Packed != nil }

// aboutPacks returns a sentence for each pack, which names what some problems have from it.
func aboutPacks(problems ...*analysis.Problem) (sentences []string) {
	var rows, references []results.Series
	for _, problem := range problems {
		for _, result := range problem.Results {
			rows = append(rows, result.Series)
		}
		for _, s := range []*results.Series{&problem.Oracle, problem.Bound, problem.Rest} {
			if s != nil {
				references = append(references, *s)
			}
		}
	}

	all := slices.Concat(rows, references)
	for _, taken := range groupBy(all, packOf) {
		pack := packOf(taken[0])
		if pack == "" {
			continue
		}
		isOther := func(s results.Series) bool { return packOf(s) != pack }
		inPack := namesOf(slices.DeleteFunc(slices.Clone(rows), isOther))
		others := namesOf(slices.DeleteFunc(slices.Clone(rows), func(s results.Series) bool { return !isOther(s) }))
		isSplit := slices.ContainsFunc(inPack, func(name string) bool { return slices.Contains(others, name) })

		what := inPack
		switch {
		case others == nil:
			what = []string{"every row"}
		case len(others) < len(inPack) && !isSplit:
			what = []string{"every row but " + strings.Join(others, " and ")}
		}
		what = slices.Concat(namesOf(slices.DeleteFunc(slices.Clone(references), isOther)), what)
		sentence := fmt.Sprintf("From the pack %s: %s", pack, strings.Join(what, ", "))
		if isSplit && len(problems) > 1 {
			sentence += "; some only on some problems"
		}
		sentences = append(sentences, sentence+".")
	}
	return sentences
}

// namesOf names the entries or the references of some series, each once.
func namesOf(series []results.Series) (names []string) {
	references := map[results.Kind]string{
		results.OracleRuns: "the oracle", results.Bounds: "the bound", results.RestRuns: "playing nothing",
	}
	nameOf := func(s results.Series) string {
		if s.Policy == nil {
			return references[s.Kind]
		}
		return s.Policy.EntryName()
	}
	for _, same := range groupBy(series, nameOf) {
		names = append(names, nameOf(same[0]))
	}
	return names
}

// aboutPackedBurnIn warns of the rows whose pack had another burn-in. A tested measure has a warning of its own.
func aboutPackedBurnIn(problem *analysis.Problem) []string {
	measure := analysis.RewardAfterBurnIn
	lacking := slices.DeleteFunc(problem.Finished(), func(result *analysis.Result) bool {
		return result.Missing(measure) == nil
	})
	if len(lacking) == 0 || slices.Contains(problem.Tested, measure) {
		return nil
	}
	return []string{fmt.Sprintf("There is no %s for %s: %v.",
		measure.Name, wording.Or(entryLabels(lacking)), lacking[0].Missing(measure))}
}

// aboutPackedFigures says what a problem's figures lack of the rows from packs. It is empty if there are none.
func aboutPackedFigures(problem *analysis.Problem) string {
	var sentences []string
	if slices.ContainsFunc(problem.Results, isPacked) {
		sentences = append(sentences, "A pack has no rounds, arms or times. So its rows have coarse curves, and are in "+
			"no figure or file of visits, intervals, groups, reported numbers or times.")
	}
	curveless := slices.DeleteFunc(problem.Finished(), hasCurves)
	if len(curveless) > 0 {
		sentences = append(sentences, fmt.Sprintf("There are no curves of %s, since the pack's are over other "+
			"replications, or other picks of a tune.", wording.And(entryLabels(curveless))))
	}
	if problem.Oracle.Packed != nil && !problem.NoOracle {
		sentences = append(sentences, "The oracle is from a pack, so every curve of regret is coarse, "+
			"and a row that was run against it has no regret_slope.")
	}
	return strings.Join(sentences, " ")
}

func hasCurves(result *analysis.Result) bool {
	return !isPacked(result) || result.Points(analysis.AverageReward) != nil
}

// drawnWithCurves returns those of the drawn results that have curves.
func drawnWithCurves(problem *analysis.Problem) []*analysis.Result {
	return slices.DeleteFunc(drawn(problem), func(result *analysis.Result) bool { return !hasCurves(result) })
}

// drawnInFull returns those of the drawn results whose runs the folder has with all their rounds.
func drawnInFull(problem *analysis.Problem) []*analysis.Result {
	return slices.DeleteFunc(drawn(problem), isPacked)
}
