package column

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// consequences words what it means, for one use of a category, that two texts are one value or two.
type consequences struct{ ofOne, ofTwo string }

var consequencesFor = map[string]consequences{
	PerFlag:      {ofOne: "share one budget", ofTwo: "has a budget of its own"},
	ClusterFlag:  {ofOne: "are one cluster", ofTwo: "is a cluster of its own"},
	FeaturesFlag: {ofOne: "are one value", ofTwo: "is a value of its own"},
}

// checkNames finds a category's placeholders, and tells of its spellings.
func (r *reader) checkNames(valueOf []history.Value) {
	use := FeaturesFlag
	for _, flag := range r.flags {
		if flag != FeaturesFlag {
			use = flag
		}
	}
	counts := make([]int, len(r.Texts))
	for _, i := range r.filled {
		counts[valueOf[i]] += r.spellings[i].Count
	}

	r.tellOfTwins(valueOf, use)
	r.warnOfSlips(counts, use)
	if use != FeaturesFlag { // to a policy, "unknown" is as good a value as any
		r.findPlaceholders(counts, use)
	}
}

// tellOfTwins tells of the spellings that are taken for another. Where they group people, that is a warning.
func (r *reader) tellOfTwins(valueOf []history.Value, use string) {
	var twins []string
	var first Spelling
	for _, i := range r.filled {
		s := r.spellings[i]
		name := r.Texts[valueOf[i]]
		if s.Text == name {
			continue
		}
		if twins == nil {
			first = s
		}
		twins = append(twins, fmt.Sprintf("%q (%s) for %q", s.Text, s.At, name))
	}
	if twins == nil {
		return
	}

	text := fmt.Sprintf("%s: values of %s that differ only by case, spaces, .0 or leading zeros %s. This takes %s. "+
		"Spell them alike or, if they are two, further apart",
		first.At.File, r.Name, consequencesFor[use].ofOne, wording.List(twins))
	if use == FeaturesFlag {
		r.log.Notes = append(r.log.Notes, text)
	} else {
		r.log.Warnings = append(r.log.Warnings, text)
	}
}

const (
	// slipRatio is a chosen limit: a value may be a misspelling of one that is so many times as common, or more.
	slipRatio = 4
	// mostCompared bounds the names that are compared in pairs, which takes quadratic time.
	mostCompared = 5000
)

// siblingLabel matches what tells siblings apart, as in "w12" and "team b": digits, or a letter that stands alone.
var siblingLabel = regexp.MustCompile(`\d+|(^|[ _-])\pL$`)

// name is a value as it is compared with others.
type name struct {
	letters []rune
	label   string
}

func nameOf(text string) name {
	spelling := table.Spelling(text)
	return name{letters: []rune(spelling), label: strings.Join(siblingLabel.FindAllString(spelling, -1), "/")}
}

// isSlipFor reports whether a slip of the keys makes one name of another that is not its sibling.
func (n name) isSlipFor(meant name) bool {
	return n.label == meant.label && table.IsSlipFor(n.letters, meant.letters)
}

// warnOfSlips warns of a rare value whose name is nearly a common one's. It takes how many cells have each value.
func (r *reader) warnOfSlips(counts []int, use string) {
	if len(r.Texts) > mostCompared {
		return
	}
	names := make([]name, len(r.Texts))
	for value, text := range r.Texts {
		names[value] = nameOf(text)
	}

	var slips []string
	var file string
	for rare := 1; rare < len(names); rare++ {
		for common := 1; common < len(names); common++ {
			if slipRatio*counts[rare] <= counts[common] && names[rare].isSlipFor(names[common]) {
				slips = append(slips, fmt.Sprintf("%q (%s) beside %q (%s)",
					r.Texts[rare], r.Places[rare], r.Texts[common], wording.Count(counts[common], "row")))
				file = r.Places[rare].File
				break
			}
		}
	}
	if slips != nil {
		r.log.Warnf(fault.Place{File: file}, "a value of %s may be misspelt, and %s: %s",
			r.Name, consequencesFor[use].ofTwo, wording.List(slips))
	}
}

// placeholderWords are what people write where a group is wanted and there is none, without spaces and signs.
var placeholderWords = strings.Fields(`none nil nobody noone blank empty missing unknown unk notknown dontknow
	unassigned notassigned unallocated vacant pending tbd tba tbc notset notapplicable notavailable undefined
	nodata novalue na nan nat null`)

// findPlaceholders marks the values that name no group: a word for that, signs alone, or 0 or a survey's
// code among names. Among other numbers such a code may be a group's, so it only gets a warning.
func (r *reader) findPlaceholders(counts []int, use string) {
	r.Placeholders = map[history.Value]bool{}
	valueOfNumber := map[float64]history.Value{}
	countOfNumber := map[float64]int{}
	var codes []history.Value
	for i := 1; i < len(r.Texts); i++ {
		value := history.Value(i)
		number, isNumber := table.ParseNumber(r.Texts[i])
		core := strings.ToLower(strings.Map(keepAlphanumeric, r.Texts[i]))
		switch {
		case core == "" || slices.Contains(placeholderWords, core):
			r.Placeholders[value] = true
		case isNumber:
			valueOfNumber[number] = value
			countOfNumber[number] = counts[i]
			if number <= 0 || isCode(number) {
				codes = append(codes, value)
			}
		}
	}

	hasNames := len(r.Placeholders)+len(valueOfNumber) < len(r.Texts)-1
	if hasNames && len(codes) == len(valueOfNumber) {
		for _, value := range codes {
			r.Placeholders[value] = true
		}
		return
	}
	for _, outlier := range FindOutliers(countOfNumber) {
		if value := valueOfNumber[outlier.Number]; slices.Contains(codes, value) {
			r.log.Warnf(r.Places[value], "%s is %s, which %s. If it is a code for none, give %s",
				r.Name, r.Texts[value], consequencesFor[use].ofTwo, Meaning(r.Name, r.Texts[value], "NA"))
		}
	}
}

func keepAlphanumeric(r rune) rune {
	if unicode.IsLetter(r) || unicode.IsNumber(r) {
		return r
	}
	return -1
}
