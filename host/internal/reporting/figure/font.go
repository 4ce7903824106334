package figure

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
)

// The names under which a PDF holds the font.
const (
	latinFamily = "latin" // its Windows-1252 letters
	wholeFamily = "whole" // embedded only if some text needs more
)

// An SVG holds the font under the first name. The others, for programs that ignore it, have letters of the same widths.
const (
	svgFamily   = "cobrah-figure"
	svgFamilies = svgFamily + ",Liberation Sans,Arial,sans-serif"
)

// latinProgram returns the font with its Windows-1252 letters alone. It is made once, since cutting a font down takes
// far longer than drawing a figure.
var latinProgram = sync.OnceValue(func() []byte { return cutFont("") })

// cutFont returns the font with its Windows-1252 letters, and some more.
func cutFont(more string) []byte {
	letters, _ := latinLetters()
	return fpdf.UTF8CutFont(liberationsansregular.TTF, letters+more)
}

// FontFace returns the CSS rule that embeds the figures' font, with each letter of the text that the font has.
func FontFace(text string) string {
	face := font.DefaultCache.Lookup(lettering(textSize).Font, textSize)
	var more []rune
	for _, letter := range text {
		_, isLatin := charmap.Windows1252.EncodeRune(letter)
		if !isLatin && !slices.Contains(more, letter) && hasLetters(face, string(letter)) {
			more = append(more, letter)
		}
	}
	program := latinProgram()
	if more != nil {
		program = cutFont(string(more))
	}
	data := base64.StdEncoding.EncodeToString(program)
	return "@font-face{font-family:" + svgFamily + ";src:url(data:font/ttf;base64," + data + ")}"
}

// hasLetters reports whether the font has all the letters of a text.
func hasLetters(face font.Face, text string) bool {
	for _, letter := range text {
		glyph, err := face.Face.GlyphIndex(nil, letter)
		if glyph == 0 || err != nil {
			return false
		}
	}
	return true
}

// latinFont returns latinProgram, ready for fpdf to embed.
var latinFont = sync.OnceValues(func() (definition, compressed []byte) {
	_, widths := latinLetters()
	program := latinProgram()

	// The keys are fpdf's, and the measures are the font's own, in thousandths of its size.
	definition, _ = json.Marshal(map[string]any{
		"Tp":           "TrueType",
		"Name":         "COBRAH+LiberationSans",
		"Enc":          "cp1252",
		"File":         "latin.z",
		"OriginalSize": len(program),
		"Cw":           widths,
		"Desc": map[string]any{
			"Ascent":    905,
			"Descent":   -212,
			"CapHeight": 688,
			"StemV":     70,
			"Flags":     fpdf.FontFlagNonsymbolic,
			"FontBBox":  map[string]int{"Xmin": -203, "Ymin": -303, "Xmax": 1050, "Ymax": 910},
		},
	})
	return definition, compress(program)
})

// latinLetters returns the printable letters of Windows-1252, and the width of each code.
func latinLetters() (letters string, widths []int) {
	const size = 1000 // a PDF gives widths in thousandths of the font's size
	face := font.DefaultCache.Lookup(lettering(size).Font, size)
	widths = make([]int, 256)
	for code := int(' '); code < len(widths); code++ {
		letter := string(charmap.Windows1252.DecodeByte(byte(code)))
		letters += letter
		widths[code] = int(math.Round(face.Width(letter).Points()))
	}
	return letters, widths
}

// compress returns data in zlib's format. It writes to memory, which cannot fail.
func compress(data []byte) []byte {
	var packed bytes.Buffer
	writer, _ := zlib.NewWriterLevel(&packed, zlib.BestSpeed)
	_, _ = writer.Write(data)
	_ = writer.Close()
	return packed.Bytes()
}

// setFont picks the font for some text, and returns the text in its encoding.
func (c *pdfCanvas) setFont(size float64, text string) string {
	encoded, err := charmap.Windows1252.NewEncoder().String(text)
	if err == nil {
		c.SetFont(latinFamily, "", size)
		return encoded
	}
	c.AddUTF8FontFromBytes(wholeFamily, "", liberationsansregular.TTF) // once: fpdf ignores a font that it has
	c.SetFont(wholeFamily, "", size)
	// fpdf cannot encode letters past U+FFFF, and the font has none.
	return strings.Map(func(r rune) rune { return min(r, unicode.ReplacementChar) }, text)
}
