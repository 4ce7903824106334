// Package textfile reads text however an editor or a spreadsheet saved it.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"cobrah/internal/fault"
)

// Read returns a file's bytes, if there are at most limit.
func Read(path string, limit int64) ([]byte, error) {
	place := fault.Place{File: path}
	file, err := os.Open(path)
	if err != nil {
		return nil, place.Errorf("%w", cause(err))
	}
	defer func() { _ = file.Close() }()
	var size int64
	if info, err := file.Stat(); err == nil {
		size = info.Size()
	}
	return ReadAll(place, file, size, limit)
}

// ReadAll is Read for a stream, which holds at least size bytes.
func ReadAll(place fault.Place, r io.Reader, size, limit int64) ([]byte, error) {
	var data bytes.Buffer
	if size <= limit {
		data.Grow(int(size) + bytes.MinRead)
		var err error
		if size, err = data.ReadFrom(io.LimitReader(r, limit)); err != nil {
			return nil, place.Errorf("%w", cause(err))
		}
		more, _ := io.CopyN(io.Discard, r, 1)
		size += more
	}
	if size > limit {
		return nil, place.Errorf("the file is larger than the limit of %d MiB", limit>>20)
	}
	return data.Bytes(), nil
}

func cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

// Decode returns the text of the file at path, with "\n" for every line end.
//
// Unicode is recognised by its byte-order mark or its form. Other text is in
// the code page named, or else in Windows-1252. That guess can change only
// letters outside ASCII, and note then tells the user of it.
func Decode(path string, data []byte, codePage string) (text, note string, err error) {
	from := unicodeForm(data)
	guessed := from == nil && codePage == "" && !utf8.Valid(data)
	switch {
	case guessed && len(bytes.ToValidUTF8(data, nil)) > utf8.RuneCount(bytes.ToValidUTF8(data, nil)):
		// Any guess would spell some letter in two ways, and so make two ids of one.
		line := 1 + bytes.Count(data[:bytes.IndexRune(data, utf8.RuneError)], []byte("\n"))
		return "", "", fault.Place{File: path, Line: line}.Errorf("this line is not UTF-8, though other text seems to be; save the file as UTF-8, or name a log's code page with --encoding")
	case guessed:
		from = charmap.Windows1252
	case from == nil && codePage != "":
		if from, err = htmlindex.Get(codePage); err != nil {
			return "", "", fault.Inputf("unknown encoding %q; try windows-1250, windows-1251, shift_jis or the like", codePage)
		}
	}
	if from != nil {
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return "", "", fault.Place{File: path}.Errorf("%w", err)
		}
	}
	text = strings.TrimRight(string(data), "\x1a") // DOS ends files with Ctrl-Z
	for _, change := range [][2]string{{"\ufeff", ""}, {"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}} {
		text = strings.ReplaceAll(text, change[0], change[1])
	}
	at := func(offset int) fault.Place {
		return fault.Place{File: path, Line: 1 + strings.Count(text[:offset], "\n")}
	}
	if i := strings.IndexByte(text, 0); i >= 0 {
		return "", "", at(i).Errorf("this is not text: it holds a NUL byte")
	}
	if i := strings.IndexRune(text, utf8.RuneError); i >= 0 && from != nil {
		return "", "", at(i).Errorf("a character cannot be decoded; save the file as UTF-8")
	}
	if guessed {
		i := strings.IndexFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
		letter, _ := utf8.DecodeRuneInString(text[i:])
		note = fmt.Sprintf("%s: not UTF-8, so read as Windows-1252, which gives %q here", at(i), letter)
	}
	return text, note, nil
}

// unicodeForm returns the Unicode encoding that data declares or shows, or nil.
func unicodeForm(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	zeroAt := func(i int) bool { return len(data) >= 4 && data[i] == 0 && data[i+2] == 0 && data[1-i] != 0 }
	switch {
	case starts("\xef\xbb\xbf"):
		return unicode.UTF8
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case starts("\xff\xfe") || zeroAt(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xfe\xff") || zeroAt(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}
