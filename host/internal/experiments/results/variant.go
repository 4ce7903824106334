package results

import (
	"cmp"
	"strings"
)

// Variant says where a plugin stands in its entry's sweep or tune. It is empty for a plain entry.
type Variant struct {
	Entry string `json:"entry,omitempty"` // the entry's name
	Swept Values `json:"swept,omitempty"`
	Tuned Values `json:"tuned,omitempty"`
}

// Value is one of the values that an option is given.
type Value struct {
	Option string `json:"option"`
	Text   string `json:"value"`
	Number bool   `json:"number,omitempty"`
	Limit  bool   `json:"limit,omitempty"` // the option allows none beyond it
}

// Values has one value for each of some options.
type Values []Value

func (values Values) String() string {
	var pairs []string
	for _, v := range values {
		pairs = append(pairs, v.Option+"="+v.Text)
	}
	return strings.Join(pairs, ", ")
}

// After puts the values in brackets after a name, as in "cucb (exploration=0.3)".
func (values Values) After(name string) string {
	if len(values) == 0 {
		return name
	}
	return name + " (" + values.String() + ")"
}

// EntryName returns the name that the variants of a sweep or a tune share.
func (p *Plugin) EntryName() string { return cmp.Or(p.Entry, p.Name) }

// Row returns the name of the row that the plugin's runs count for. The candidates of a tune share one.
func (p *Plugin) Row() string { return p.Swept.After(p.EntryName()) }

// Answers reports whether the plugin goes by a name: its own, its row's or its entry's.
func (p *Plugin) Answers(name string) bool {
	return name == p.Name || name == p.Row() || name == p.Entry && name != ""
}
