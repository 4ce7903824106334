package files

import (
	"strings"
	"testing"

	"cobrah/internal/fault"
)

func TestEachEncodingGivesTheSameText(t *testing.T) {
	for _, c := range []struct{ data, codePage, note string }{
		{data: "aë\n"},
		{data: "\xef\xbb\xbfaë\r\n\x1a"},
		{data: "\xff\xfea\x00\xeb\x00\r\x00"},
		{data: "\x00a\x00\xeb\x00\n"},
		{data: "a\x91\n", codePage: "macintosh"},
		{data: "a\xeb\n", note: "f:1: not UTF-8, so read as Windows-1252, which gives 'ë' here"},
	} {
		text, note, err := Decode("f", []byte(c.data), c.codePage)
		if text != "aë\n" || note != c.note {
			t.Errorf("%q gives %q, %q, %v", c.data, text, note, err)
		}
	}
}

func TestWhatIsNotOneTextIsRefusedWithItsLine(t *testing.T) {
	for data, want := range map[string]string{
		"ë\n\xeb":   "f:2: this line is not UTF-8",
		"abc\n\x00": "f:2: this is not text",
	} {
		_, _, err := Decode("f", []byte(data), "")
		if !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", data, err, want)
		}
	}
}

func TestAStreamMayFillItsLimitButNotPassIt(t *testing.T) {
	if data, err := ReadAll(fault.Place{}, strings.NewReader("1234"), 0, 4); string(data) != "1234" {
		t.Errorf("got %q, %v", data, err)
	}
	if _, err := ReadAll(fault.Place{}, strings.NewReader("12345"), 0, 4); !fault.IsInput(err) {
		t.Errorf("got %v, want a refusal", err)
	}
}
