package xlsx

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// format is what a cell's style says of its number's meaning.
type format struct {
	date   bool
	digits int // that it is padded to with zeros
}

// literals matches the parts of a number format that are not field codes.
var literals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|\\.`)

func (b *Book) readFormats(part string) error {
	type numbered struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []numbered `xml:"numFmts>numFmt"`
		Cells  []numbered `xml:"cellXfs>xf"`
	}
	err := b.decode(part, &styles)
	codes := map[int]string{}
	for _, custom := range styles.Custom {
		codes[custom.ID] = strings.ToLower(literals.ReplaceAllString(custom.Code, ""))
	}
	for _, style := range styles.Cells {
		n, code := style.ID, codes[style.ID]
		builtIn := n >= 14 && n <= 17 || n == 22 || n >= 27 && n <= 31 || n == 36 || n >= 50 && n <= 58 // the later ones are East Asian
		f := format{date: builtIn && code == "" || strings.ContainsAny(code, "dy")}
		if strings.Trim(code, "0") == "" {
			f.digits = len(code)
		}
		b.formats = append(b.formats, f)
	}
	return err
}

// asShown returns a stored number in full precision and in its shortest form, unless
// its style gives it another meaning: a date, or an id with leading zeros.
func (b *Book) asShown(stored string, style int) string {
	number, err := strconv.ParseFloat(stored, 64)
	if err != nil {
		return stored
	}
	var f format
	if style >= 0 && style < len(b.formats) {
		f = b.formats[style]
	}
	if f.date && number < 3e6 {
		if date, err := excelize.ExcelDateToTime(number, b.from1904); err == nil {
			return strings.TrimSuffix(date.Format(time.DateTime), " 00:00:00")
		}
	}
	if !allDigits(stored) { // which may be more than a float holds
		stored = strconv.FormatFloat(number, 'f', -1, 64)
	}
	if allDigits(stored) {
		return strings.Repeat("0", max(0, f.digits-len(stored))) + stored
	}
	return stored
}

func allDigits(text string) bool { return strings.Trim(text, "0123456789") == "" }

// escapes matches the way in which a workbook writes a character that XML forbids.
var escapes = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func (t text) String() string {
	whole := t.Whole + strings.Join(t.Runs, "")
	if !strings.Contains(whole, "_x") {
		return whole
	}
	return escapes.ReplaceAllStringFunc(whole, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16)
		return string(rune(code))
	})
}
