package cli

import (
	"slices"
	"strings"

	"cobrah/host/internal/cohort/evaluate"
	"cobrah/host/internal/cohort/logfile"
	"cobrah/internal/fault"
	"cobrah/internal/table"
)

// parseProbability returns the chance of each kind of contact, and asks for the log's columns that have any.
func (f *evaluateFlags) parseProbability() ([]evaluate.Chance, error) {
	texts, err := f.probabilityOfEachKind()
	if err != nil {
		return nil, err
	}

	var chances []evaluate.Chance
	sum := 0.0
	for _, text := range texts {
		fixed, isNumber := parseShare(text)
		switch {
		case isNumber && fixed > 0 && fixed < 1:
			chances = append(chances, evaluate.Chance{Fixed: fixed})
			sum += fixed
		case !isNumber && text != "":
			chances = append(chances, evaluate.Chance{Column: f.readChancesFrom(text)})
		default:
			return nil, fault.Inputf("--probability is %q; it must be above 0 and below 1, "+
				"as a certain choice cannot show what the other would have brought", f.probability)
		}
	}
	if len(texts) > 1 && evaluate.LeavesNoRest(sum) {
		return nil, fault.Inputf("--probability is %q, so the chances of the %d kinds of contact come to %.6g; they must "+
			"come to less than 1, as an effect needs people who were not contacted. One number is the chance of each kind",
			f.probability, len(texts), sum)
	}
	return chances, nil
}

// readChancesFrom returns a column's number among those that have chances. Kinds may share one.
func (f *evaluateFlags) readChancesFrom(column string) int {
	number := slices.IndexFunc(f.format.Chances, func(other string) bool { return table.SameName(other, column) })
	if number >= 0 {
		return number
	}
	f.format.Chances = append(f.format.Chances, column)
	return len(f.format.Chances) - 1
}

// probabilityOfEachKind parts text=0.15,call=COLUMN. A number or a column alone is for each kind.
func (f *evaluateFlags) probabilityOfEachKind() ([]string, error) {
	kinds := f.format.Kinds
	if !kinds.Named() || !strings.Contains(f.probability, "=") {
		return slices.Repeat([]string{f.probability}, kinds.Count()), nil
	}

	texts := make([]string, kinds.Count())
	for pair := range strings.SplitSeq(f.probability, ",") {
		name, text, _ := strings.Cut(pair, "=")
		text = strings.TrimSpace(text)
		action, found := logfile.FindKind(kinds, name)
		switch {
		case text == "":
			return nil, fault.Inputf("--probability: %q must be KIND=P or KIND=COLUMN. A comma parts two kinds, "+
				"so write a number with a point", pair)
		case !found:
			return nil, fault.Inputf("--probability: %s", fault.Unknown("kind of contact", name, kinds.Names()))
		case texts[action-1] != "":
			return nil, fault.Inputf("--probability has %q twice", kinds.Name(action))
		}
		texts[action-1] = text
	}
	if i := slices.Index(texts, ""); i >= 0 {
		return nil, fault.Inputf("--probability has no chance for %q; every kind of contact in --costs needs one",
			kinds[i].Name)
	}
	return texts, nil
}
