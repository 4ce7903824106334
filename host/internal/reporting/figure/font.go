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

// latinFont returns the font's Windows-1252 letters, ready for fpdf to embed.
// fpdf would cut down the whole font anew for each document, which takes far
// longer than drawing it.
var latinFont = sync.OnceValues(func() (definition, compressed []byte) {
	face := font.DefaultCache.Lookup(lettering(1000).Font, 1000)
	letters, widths := []rune{}, make([]int, 256)
	for code := ' '; code < 256; code++ {
		letter := charmap.Windows1252.DecodeByte(byte(code))
		letters, widths[code] = append(letters, letter), int(math.Round(face.Width(string(letter)).Points()))
	}
	program := fpdf.UTF8CutFont(liberationsansregular.TTF, string(letters))
	var packed bytes.Buffer
	writer, _ := zlib.NewWriterLevel(&packed, zlib.BestSpeed)
	_, _ = writer.Write(program)
	_ = writer.Close()
	definition, _ = json.Marshal(map[string]any{
		"Tp": "TrueType", "Name": "COBRAH+LiberationSans", "Enc": "cp1252", "File": "latin.z", "OriginalSize": len(program), "Cw": widths,
		"Desc": map[string]any{
			"Ascent": 905, "Descent": -212, "CapHeight": 688, "StemV": 70, "Flags": fpdf.FontFlagNonsymbolic,
			"FontBBox": map[string]int{"Xmin": -203, "Ymin": -303, "Xmax": 1050, "Ymax": 910},
		},
	})
	return definition, packed.Bytes()
})

// setFont picks the font for some text, and returns the text in its encoding.
func (c *pdfCanvas) setFont(size float64, text string) string {
	if encoded, err := charmap.Windows1252.NewEncoder().String(text); err == nil {
		c.SetFont("latin", "", size)
		return encoded
	}
	c.AddUTF8FontFromBytes("whole", "", liberationsansregular.TTF) // once: fpdf ignores a font that it has
	c.SetFont("whole", "", size)
	// fpdf cannot encode letters past U+FFFF, and the font has none.
	return strings.Map(func(r rune) rune { return min(r, unicode.ReplacementChar) }, text)
}
