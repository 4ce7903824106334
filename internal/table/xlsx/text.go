package xlsx

import (
	"regexp"
	"strconv"
	"strings"
)

// text is a string, whole or in runs of different fonts.
type text struct {
	Whole string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

// escapes matches the way in which a workbook writes a character that XML forbids.
var escapes = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func (t text) String() string {
	whole := t.Whole + strings.Join(t.Runs, "")
	if !strings.Contains(whole, "_x") {
		return whole
	}
	return escapes.ReplaceAllStringFunc(whole, func(escape string) string {
		code, _ := strconv.ParseUint(strings.Trim(escape, "_x"), 16, 16)
		return string(rune(code))
	})
}
