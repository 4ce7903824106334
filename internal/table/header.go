package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// headerSearch is how many rows of titles may stand above the header.
const headerSearch = 100

// heading is the form in which column names are compared.
func heading(name string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(norm.NFKC.String(name)), func(r rune) bool {
		return isBlank(r) || strings.ContainsRune("_-#", r)
	}), "")
}

// header is the row that is likeliest to name the columns.
type header struct {
	record
	missing []string // of the required columns
	above   []record
}

// findHeader returns the first of the rows with the most required columns.
func findHeader(rows []record, layout Layout) (best header) {
	for i, r := range rows {
		own := header{record: r, above: rows[:i]}
		for _, name := range layout.Required {
			names := []string{heading(name), heading(cmp.Or(layout.Aliases[name], name))}
			if !slices.ContainsFunc(r.fields, func(field string) bool { return slices.Contains(names, heading(field)) }) {
				own.missing = append(own.missing, name)
			}
		}
		if own.beats(best) {
			best = own
		}
	}
	return best
}

func (h header) beats(other header) bool {
	return h.fields != nil && (other.fields == nil || len(h.missing) < len(other.missing) ||
		len(h.missing) == len(other.missing) && len(h.missing) > 0 && len(h.fields) > len(other.fields))
}

func (h header) whole() bool { return h.fields != nil && len(h.missing) == 0 }

func (t *Table) setHeader(h header, layout Layout) error {
	if h.fields == nil {
		return t.at(0).Errorf("the file is empty")
	}
	if hint := ""; !h.whole() {
		if layout.Hint != nil {
			hint = "; " + layout.Hint(h.fields)
		}
		return t.at(h.line).Errorf("the header has no column named %s; it has %.200s%s", strings.Join(h.missing, ", "), strings.Join(h.fields, ", "), hint)
	}
	t.Header, t.names = h.fields, slices.Concat(layout.Required, layout.Optional)
	places := map[string][]int{}
	for i, field := range h.fields {
		places[heading(field)] = append(places[heading(field)], i)
	}
	for n, absent := 1, 0; layout.Series != "" && n < len(h.fields)+2; n++ {
		switch name := fmt.Sprint(layout.Series, n); {
		case places[heading(name)] == nil:
			absent = cmp.Or(absent, n)
		case absent > 0:
			return t.at(h.line).Errorf("the header has %s but no %s%d", name, layout.Series, absent)
		default:
			t.names = append(t.names, name)
		}
	}
	for _, name := range t.names {
		own := places[heading(name)]
		if alias, ok := layout.Aliases[name]; ok && own == nil {
			own = places[heading(alias)]
		}
		if len(own) > 1 {
			return t.at(h.line).Errorf("columns %d and %d are both named %s; rename one", own[0]+1, own[1]+1, name)
		}
		t.places = append(t.places, append(own, -1)[0])
	}
	t.warnOfMisspeltColumns(h.line, layout)
	for place := 0; layout.Others && place < len(h.fields); place++ {
		if !slices.Contains(t.places, place) {
			t.names, t.places = append(t.names, h.fields[place]), append(t.places, place)
		}
	}
	if i := slices.IndexFunc(h.above, func(r record) bool { return t.values(r.fields) >= 2 }); i >= 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("%s: this looks like a row, but all above the header on line %d is taken for a title; if it is a row, move the header to the top",
			t.at(h.above[i].line), h.line))
	}
	return nil
}

// values counts the wanted cells of a row that hold a number, a date, a yes or a no.
func (t *Table) values(fields []string) (count int) {
	for _, place := range t.places {
		text := cellAt(fields, place)
		if _, isFlag := flags[strings.ToLower(text)]; isFlag || strings.ContainsAny(text, "0123456789") && strings.Count(text, " ") <= 2 {
			count++
		}
	}
	return count
}
