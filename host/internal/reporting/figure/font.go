package figure

import (
	"bytes"
	"compress/zlib"
	"encoding/json"
	"math"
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

// latinFont returns the font's Windows-1252 letters, ready for fpdf to embed.
// fpdf would cut down the whole font anew for each document, which takes far
// longer than drawing it.
var latinFont = sync.OnceValues(func() (definition, compressed []byte) {
	letters, widths := latinLetters()
	program := fpdf.UTF8CutFont(liberationsansregular.TTF, letters)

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

// compress writes to memory, which cannot fail.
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
