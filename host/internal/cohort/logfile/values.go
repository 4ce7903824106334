package logfile

import (
	"cmp"
	"fmt"
	"maps"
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

// word is a cell's text in the column with one of the roles, in a further column of that name,
// or in any if role is empty.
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

		for _, w := range parseWord(pair[:equals]) {
			if earlier, twice := values[w]; twice && earlier != meaning {
				return nil, fault.Inputf("--values gives %q two meanings", w.text)
			}
			values[w] = meaning
		}
	}
	return values, nil
}

// parseWord returns all that the left-hand side of a pair stands for. What is before a colon may name
// a further column, as in age:998, or be part of the word, as in 12:30.
func parseWord(text string) (words []word) {
	prefix, rest, hasColon := strings.Cut(strings.TrimSpace(text), ":")
	if !hasColon || !slices.Contains(roles, prefix) {
		words = append(words, word{text: canonical(text)})
	}
	if hasColon {
		words = append(words, word{role: table.Heading(prefix), text: canonical(rest)})
	}
	if last := words[len(words)-1]; last.text == "blank" {
		words = append(words, word{role: last.role, text: ""})
	}
	return words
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

// inFurtherColumn returns a text as the user's words have it in a further column, where "" is no value.
// Only a word that names the column can make a number, as taken=1 is about contacts and outcomes.
func (v Values) inFurtherColumn(text, name string) string {
	meaning, given := v[word{role: table.Heading(name), text: canonical(text)}]
	switch {
	case given && meaning == yes:
		return "1"
	case given && meaning == no:
		return "0"
	}
	if meaning, given = v.given(text, table.Heading(name)); given && meaning == unknown {
		return ""
	}
	return text
}

// Words returns two words that the column of this name reads as no and as yes, whatever the user's words mean.
func (v Values) Words(name string) [2]string {
	for _, words := range [][2]string{{"0", "1"}, {"no", "yes"}} {
		ofNo, noIsGiven := v.given(words[0], table.Heading(name))
		ofYes, yesIsGiven := v.given(words[1], table.Heading(name))
		if (!noIsGiven || ofNo == no) && (!yesIsGiven || ofYes == yes) {
			return words
		}
	}
	return [2]string{"false", "true"}
}

// forRoster returns the words without an unprefixed blank, which is about the log's empty cells.
func (v Values) forRoster() Values {
	words := maps.Clone(v)
	delete(words, word{text: ""})
	return words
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
		if _, isNumber := table.ParseNumeral(t.Text(row, column)); isNumber && role == "outcome" {
			remedy += ". If outcomes are amounts, such as steps, recommend and evaluate take --amounts"
		}
		return unknown, fmt.Errorf("%w, %s", err, remedy)
	}
	if flag {
		return yes, nil
	}
	return no, nil
}

// columnWords is the texts that a yes-or-no column has, by what they mean.
// Those that the user has said to have no value are left out.
type columnWords [yes + 1][]string

// mostWords is a chosen limit on the texts kept for one meaning, as each row is looked up among them.
const mostWords = 16

func (w *columnWords) add(text string, meaning answer, role string, values Values) {
	if len(w[meaning]) == mostWords || slices.Contains(w[meaning], text) {
		return
	}
	if _, given := values.given(text, role); !given || meaning != unknown {
		w[meaning] = append(w[meaning], strings.Clone(text))
	}
}

// reversal returns the argument of --values that gives each outcome the other meaning, as a shell takes it.
func (w *columnWords) reversal() string {
	return wording.ListArgument(slices.Concat(pairsOf("outcome", w[yes], "0"), pairsOf("outcome", w[no], "1"))...)
}

// blanksAsZero returns the argument of --values that reads as 0 each text that has no value, or "" if there is none.
func (w *columnWords) blanksAsZero(role string) string {
	return wording.ListArgument(pairsOf(role, w[unknown], "0")...)
}

func pairsOf(role string, texts []string, meaning string) (pairs []string) {
	for _, text := range texts {
		pairs = append(pairs, role+":"+cmp.Or(canonical(text), "blank")+"="+meaning)
	}
	slices.Sort(pairs)
	return slices.Compact(pairs)
}
