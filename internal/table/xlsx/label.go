package xlsx

import (
	"regexp"
	"slices"
	"strings"
)

// template is a number format that writes an id, such as "P"000 or 000-000, as its pieces.
type template []piece

// piece is a literal text, or else one of the marks 0, # and ? for a digit, or @ for the whole value.
type piece struct {
	literal string
	mark    byte
}

// pieceForm matches one piece of a format's code, or a part that shows nothing: a colour, a space or a fill.
var pieceForm = regexp.MustCompile(`(?is)"[^"]*"|\[[^\]]*\]|[\\_*].|general|.`)

// templateOf reads the first section of a code, which is for positive numbers. It returns nil for a code
// with no literal, and for one of a quantity or a time, or whose sections have conditions.
func templateOf(code string) template {
	var t template
	for _, text := range pieceForm.FindAllString(code, -1) {
		if text == ";" {
			break
		}
		switch first := text[0]; {
		case first == '"':
			t = append(t, piece{literal: strings.Trim(text, `"`)})
		case first == '\\':
			t = append(t, piece{literal: text[1:]})
		case first == '[' && strings.ContainsAny(text, "<>=$"), strings.Contains(".,%/dDyYmMhHsSeE", text):
			return nil
		case first == '[', first == '_', first == '*':
		case strings.EqualFold(text, "general"):
			t = append(t, piece{mark: '@'})
		case strings.Contains("0#?@", text):
			t = append(t, piece{mark: first})
		default:
			t = append(t, piece{literal: text})
		}
	}

	hasLiteral := slices.ContainsFunc(t, func(p piece) bool { return strings.TrimSpace(p.literal) != "" })
	if !hasLiteral || !slices.ContainsFunc(t, piece.isMark) {
		return nil
	}
	return t
}

func (p piece) isMark() bool { return p.mark != 0 }

// fill puts digits in from the right. The first mark takes all that are left.
func (t template) fill(digits string) string {
	firstMark := slices.IndexFunc(t, piece.isMark)
	shown := ""
	for i, p := range slices.Backward(t) {
		switch {
		case !p.isMark():
			shown = p.literal + shown
		case digits == "" && p.mark == '0':
			shown = "0" + shown
		case digits == "":
		case i == firstMark || p.mark == '@':
			shown = digits + shown
			digits = ""
		default:
			shown = digits[len(digits)-1:] + shown
			digits = digits[:len(digits)-1]
		}
	}
	return shown
}

// label returns what a cell shows if its style puts words or signs around its value, or else "".
func (b *Book) label(cell storedCell, value string) string {
	f := b.format(cell.Style)
	if f.template == nil {
		return ""
	}
	isNumber := cell.Kind == "" || cell.Kind == "n"
	if isNumber && allDigits(value) || !isNumber && f.forText {
		return f.template.fill(value)
	}
	return ""
}
