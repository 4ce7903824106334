package files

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

// Read returns a file's bytes. A file of more than limit bytes is an error.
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
	tooLarge := place.Errorf("the file is larger than the limit of %d MiB", limit>>20)
	if size > limit {
		return nil, tooLarge
	}

	var data bytes.Buffer
	data.Grow(int(size) + bytes.MinRead)
	if _, err := data.ReadFrom(io.LimitReader(r, limit)); err != nil {
		return nil, place.Errorf("%w", cause(err))
	}
	if beyond, _ := io.CopyN(io.Discard, r, 1); int64(data.Len())+beyond > limit {
		return nil, tooLarge
	}
	return data.Bytes(), nil
}

// cause strips the operation and the path from an error, as the message has its own place.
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
	from, guessed, err := encodingOf(path, data, codePage)
	if err != nil {
		return "", "", err
	}
	if from != nil {
		data, err = from.NewDecoder().Bytes(data)
		if err != nil {
			return "", "", fault.Place{File: path}.Errorf("%w", err)
		}
	}
	text = withoutMarks(string(data))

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

// encodingOf returns nil for UTF-8 without a byte-order mark, which needs no decoding.
func encodingOf(path string, data []byte, codePage string) (from encoding.Encoding, guessed bool, err error) {
	if form := unicodeForm(data); form != nil {
		return form, false, nil
	}
	if codePage != "" {
		named, err := htmlindex.Get(codePage)
		if err != nil {
			return nil, false, fault.Inputf("unknown encoding %q; try windows-1250, windows-1251, shift_jis or the like",
				codePage)
		}
		return named, false, nil
	}
	if utf8.Valid(data) {
		return nil, false, nil
	}

	// If some letters are in UTF-8, any guess would spell one of them in two ways, and so make two ids of one.
	valid := bytes.ToValidUTF8(data, nil)
	if len(valid) > utf8.RuneCount(valid) {
		firstInvalid := bytes.IndexRune(data, utf8.RuneError)
		at := fault.Place{File: path, Line: 1 + bytes.Count(data[:firstInvalid], []byte("\n"))}
		return nil, false, at.Errorf("this line is not UTF-8, though other text seems to be; " +
			"save the file as UTF-8, or name a log's code page with --encoding")
	}
	return charmap.Windows1252, true, nil
}

// unicodeForm returns the Unicode encoding that data declares or shows, or nil.
func unicodeForm(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	// Without a mark, UTF-16 shows in the zero bytes of its first two letters.
	littleEndian := len(data) >= 4 && data[0] != 0 && data[1] == 0 && data[3] == 0
	bigEndian := len(data) >= 4 && data[1] != 0 && data[0] == 0 && data[2] == 0
	switch {
	case starts("\xef\xbb\xbf"):
		return unicode.UTF8
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case starts("\xff\xfe") || littleEndian:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xfe\xff") || bigEndian:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// withoutMarks removes byte-order marks and the Ctrl-Z with which DOS ends a file, and makes every line end "\n".
func withoutMarks(text string) string {
	text = strings.TrimRight(text, "\x1a")
	text = strings.ReplaceAll(text, "\ufeff", "")
	for _, lineEnd := range []string{"\r\r\n", "\r\n", "\r"} {
		text = strings.ReplaceAll(text, lineEnd, "\n")
	}
	return text
}
