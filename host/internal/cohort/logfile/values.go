package logfile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"cobrah/internal/fault"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// answer is what a cell of a yes-or-no column says.
type answer uint8

const (
	unknown answer = iota
	no
	yes
)

// meanings are the right-hand sides of --values.
var meanings = map[string]answer{"1": yes, "0": no, "na": unknown}

// roles are the yes-or-no columns, by their default names.
var roles = []string{"played", "outcome", "available"}

// Values is a log's own words for yes, no and not known.
type Values map[word]answer

// word is a cell's text in the column with one of the roles, or in any if role is empty.
type word struct{ role, text string }

// ParseValues reads pairs such as taken=1, -99=NA, blank=0 and outcome:2=0.
func ParseValues(pairs []string) (Values, error) {
	values := Values{}
	for _, pair := range pairs {
		equals := strings.LastIndexByte(pair, '=')
		meaning, known := meanings[strings.ToLower(strings.TrimSpace(pair[equals+1:]))]
		if equals < 0 || !known {
			return nil, fault.Inputf("--values: %q must be WORD=1, WORD=0 or WORD=NA", pair)
		}

		w := parseWord(pair[:equals])
		spellings := []word{w}
		if w.text == "blank" {
			spellings = append(spellings, word{role: w.role, text: ""})
		}
		for _, w := range spellings {
			if earlier, twice := values[w]; twice && earlier != meaning {
				return nil, fault.Inputf("--values gives %q two meanings", w.text)
			}
			values[w] = meaning
		}
	}
	return values, nil
}

func parseWord(text string) word {
	role, rest, found := strings.Cut(strings.TrimSpace(text), ":")
	if found && slices.Contains(roles, role) {
		return word{role: role, text: canonical(rest)}
	}
	return word{text: canonical(text)}
}

// canonical makes one word of Taken and taken, and of -99 and -99.0.
func canonical(text string) string {
	text = strings.ToLower(strings.TrimSpace(text))
	if !strings.ContainsAny(text, ".,") {
		return text
	}
	number, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil {
		return text
	}
	return strconv.FormatFloat(number, 'f', -1, 64)
}

// given returns the meaning that the user gave a text in the column with a role, if any.
func (v Values) given(text, role string) (meaning answer, ok bool) {
	if len(v) == 0 {
		return unknown, false
	}
	text = canonical(text)
	if meaning, ok = v[word{role: role, text: text}]; ok {
		return meaning, true
	}
	meaning, ok = v[word{text: text}]
	return meaning, ok
}

// answer reads a cell of the column that has the given role. The user's words come before the usual ones.
func (v Values) answer(t *table.Table, row, column int, role string) (answer, error) {
	if meaning, given := v.given(t.Text(row, column), role); given {
		return meaning, nil
	}
	if t.Missing(row, column) {
		return unknown, nil
	}

	flag, err := t.Flag(row, column)
	if err != nil {
		remedy := "unless --values gives the word a meaning, as in --values taken=1,missed=0,-99=NA"
		if _, isNumber := table.ParseNumber(t.Text(row, column)); isNumber && role == "outcome" {
			remedy += ". If outcomes are amounts, such as steps, recommend and evaluate take --amounts"
		}
		return unknown, fmt.Errorf("%w, %s", err, remedy)
	}
	if flag {
		return yes, nil
	}
	return no, nil
}

// outcomeWords is the texts that a log's outcomes have, by what they mean.
type outcomeWords [yes + 1][]string

// mostWords is a chosen limit on the texts kept for one meaning, as each row is looked up among them.
const mostWords = 16

func (o *outcomeWords) add(text string, meaning answer) {
	if meaning != unknown && len(o[meaning]) < mostWords && !slices.Contains(o[meaning], text) {
		o[meaning] = append(o[meaning], strings.Clone(text))
	}
}

// reversal returns the argument of --values that gives each text the other meaning, as a shell takes it.
func (o *outcomeWords) reversal() string {
	return wording.Argument(strings.Join(slices.Concat(pairsOf(o[yes], "0"), pairsOf(o[no], "1")), ","))
}

func pairsOf(texts []string, meaning string) (pairs []string) {
	for _, text := range texts {
		pairs = append(pairs, "outcome:"+cmp.Or(canonical(text), "blank")+"="+meaning)
	}
	slices.Sort(pairs)
	return slices.Compact(pairs)
}
