package table

import "strings"

// Marks tells whether the points or commas in a column of numbers may stand for thousands, as in 3,200.
type Marks struct {
	example  string // the first number that could be read both ways
	decimal  bool   // some number can only have a decimal mark, as 0.125 and 2.5
	unmarked bool   // some number other than 0 has no mark
}

// Add takes in a number's text.
func (m *Marks) Add(text string) {
	text = strings.TrimLeft(text, "+-−")
	switch {
	case !strings.ContainsAny(text, ".,"):
		m.unmarked = m.unmarked || text != "0"
	case !mayHaveThousands(text):
		m.decimal = true
	case m.example == "":
		m.example = strings.Clone(text)
	}
}

// Doubtful returns a number whose mark may well be for thousands, or "". If all numbers have the mark,
// they keep their proportions either way, and a point is then taken to be a decimal one.
func (m *Marks) Doubtful() string {
	if m.decimal || !m.unmarked && !strings.Contains(m.example, ",") {
		return ""
	}
	return m.example
}
