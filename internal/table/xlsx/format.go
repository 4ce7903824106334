package xlsx

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// format is what a cell's style says of its number's meaning.
type format struct {
	date   bool
	digits int // that it is padded to with zeros

	template template // by which it is an id such as P001, if any
	forText  bool     // whether that is for texts too
}

// literals matches the parts of a number format that are not field codes. _x and *x only pad.
var literals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

func (b *Book) readFormats(part string) error {
	type numberFormat struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []numberFormat `xml:"numFmts>numFmt"`
		Cells  []numberFormat `xml:"cellXfs>xf"`
	}
	if err := b.decode(part, &styles); err != nil {
		return err
	}

	customCodes := map[int]string{}
	for _, custom := range styles.Custom {
		customCodes[custom.ID] = custom.Code
	}
	for _, style := range styles.Cells {
		b.formats = append(b.formats, formatOf(style.ID, customCodes[style.ID]))
	}
	return nil
}

// formatOf reads a format's code, such as dd/mm/yy or 00000. A built-in format has only its id.
func formatOf(id int, code string) format {
	if code == "" {
		return format{date: isBuiltInDate(id)}
	}
	fields := strings.ToLower(literals.ReplaceAllString(code, ""))
	firstSection, _, _ := strings.Cut(fields, ";")
	f := format{
		date:     strings.ContainsAny(fields, "dy"),
		template: templateOf(code),
		forText:  strings.Contains(firstSection, "@"),
	}
	if strings.Trim(firstSection, "0") == "" {
		f.digits = len(firstSection)
	}
	return f
}

// format returns that of a style, or the plain one if the file lacks the style.
func (b *Book) format(style int) format {
	if style < 0 || style >= len(b.formats) {
		return format{}
	}
	return b.formats[style]
}

// isBuiltInDate knows the ids of ECMA-376's number formats that show a date.
func isBuiltInDate(id int) bool {
	western := id >= 14 && id <= 17 || id == 22
	eastAsian := id >= 27 && id <= 31 || id == 36 || id >= 50 && id <= 58
	return western || eastAsian
}

// beyondDates is a number a little past that of the last day of 9999, where a spreadsheet's dates end.
const beyondDates = 3e6

// asShown returns a stored number in full precision and in its shortest form, unless
// its style gives it another meaning: a date, or an id with leading zeros.
func (b *Book) asShown(stored string, style int) string {
	number, err := strconv.ParseFloat(stored, 64)
	if err != nil {
		return stored
	}
	f := b.format(style)

	if f.date && number < beyondDates {
		if date, err := excelize.ExcelDateToTime(number, b.From1904); err == nil {
			return strings.TrimSuffix(date.Format(time.DateTime), " 00:00:00")
		}
	}

	// Plain digits stay as they are, as they may be more than a float holds.
	shown := stored
	if !allDigits(stored) {
		shown = strconv.FormatFloat(number, 'f', -1, 64)
	}
	if allDigits(shown) && len(shown) < f.digits {
		return strings.Repeat("0", f.digits-len(shown)) + shown
	}
	return shown
}

func allDigits(text string) bool { return strings.Trim(text, "0123456789") == "" }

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
