package calendar

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// monthNames has a row for each language.
var monthNames = func() (names [][]string) {
	for _, row := range []string{
		"january february march april may june july august september october november december",
		"janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
		"januar februar märz april mai juni juli august september oktober november dezember",
		"enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
		"janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
		"gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
		"januari februari maart april mei juni juli augustus september oktober november december",
		"januari februari maret april mei juni juli agustus september oktober november desember",
		"januari februari machi aprili mei juni julai agosti septemba oktoba novemba desemba",
	} {
		names = append(names, strings.Fields(row))
	}
	return names
}()

// contractions are the short names that are not the start of the long one.
var contractions = strings.NewReplacer("mrz", "mar", "mrt", "maa")

// shortestMonthName is the letters of Jan. Fewer could be any word.
const shortestMonthName = 3

// fold takes the accents off a word, and undoes a contraction.
func fold(word string) string {
	unaccented := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(word))
	return contractions.Replace(unaccented)
}

// monthIn returns the one month, from 1, whose name in a language starts with word, or 0.
func monthIn(names []string, word string) (number int) {
	word = fold(word)
	if len(word) < shortestMonthName {
		return 0
	}
	for i, name := range names {
		if !strings.HasPrefix(fold(name), word) {
			continue
		}
		if number > 0 {
			return 0 // as for the French jui, of juin and juillet
		}
		number = i + 1
	}
	return number
}

// monthNumber is monthIn for the first language that knows the word.
func monthNumber(word string) int {
	for _, names := range monthNames {
		if number := monthIn(names, word); number > 0 {
			return number
		}
	}
	return 0
}
