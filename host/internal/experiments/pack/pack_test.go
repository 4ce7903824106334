package pack

import (
	"encoding/json"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/fault"
)

func stored(t *testing.T) string {
	data, err := os.ReadFile("../../../../testdata/packs/format-1.pack")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// rewritten opens a pack, lets change alter it, and writes it again.
func rewritten(t *testing.T, text string, change func(*results.Manifest, []*results.Packed)) string {
	m, err := Decode("a.pack", "a", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	var series []*results.Packed
	for _, s := range m.AllSeries() {
		series = append(series, s.Packed)
	}
	change(m, series)
	data, err := Encode(m, series)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func unchanged(*results.Manifest, []*results.Packed) {}

// forged replaces some text in a pack, and mends the checksums.
func forged(t *testing.T, text, old, replacement string) string {
	if !strings.Contains(text, old) {
		t.Fatalf("the pack has no %s", old)
	}
	lines := strings.Split(strings.TrimSpace(strings.Replace(text, old, replacement, 1)), "\n")
	h := header{Format: Format}
	for i, text := range lines[1:] {
		var l line
		if err := json.Unmarshal([]byte(text), &l); err != nil {
			t.Fatal(err)
		}
		l.CRC = crc32.ChecksumIEEE(l.Item)
		h.add(l)
		lines[i+1] = fmt.Sprintf(`{"holds":%q,"item":%s,"crc":%d}`, l.Holds, l.Item, l.CRC)
	}
	first, _ := json.Marshal(h)
	lines[0] = string(first)
	return strings.Join(lines, "\n")
}

func TestEveryNumberComesBackExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	written := map[string]results.Numbers{}
	text := rewritten(t, stored(t), func(m *results.Manifest, series []*results.Packed) {
		for i := range 200 {
			var numbers results.Numbers
			for range m.Replications {
				numbers = append(numbers, results.Number(math.Float64frombits(random.Uint64())))
			}
			written[fmt.Sprint(i)] = numbers
			series[0].Numbers[fmt.Sprint(i)] = numbers
		}
		written["0"][0] = results.Number(math.NaN())
	})
	same := func(a, b results.Number) bool { return a == b || a.IsNaN() && b.IsNaN() }
	rewritten(t, text, func(_ *results.Manifest, series []*results.Packed) {
		for name, numbers := range written {
			if !slices.EqualFunc(numbers, series[0].Numbers[name], same) {
				t.Errorf("%v came back as %v", numbers, series[0].Numbers[name])
			}
		}
	})
}

func TestAPackOpensAsWindowsSavesIt(t *testing.T) {
	text := rewritten(t, stored(t), func(m *results.Manifest, _ []*results.Packed) { m.Name = "Zoë\ufeff\ufffd" })
	saved := "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n") + "\r\n"
	if rewritten(t, saved, unchanged) != text {
		t.Error("it has changed")
	}
}

func TestControlCharactersAreNotWritten(t *testing.T) {
	text := rewritten(t, stored(t), func(_ *results.Manifest, series []*results.Packed) {
		series[0].Warnings = []string{"a\x1b[2Jb"}
	})
	rewritten(t, text, func(_ *results.Manifest, series []*results.Packed) {
		if got := series[0].Warnings[0]; got != "a[2Jb" {
			t.Errorf("%q", got)
		}
	})
}

func TestABadPackIsRefusedWithItsLineAndCause(t *testing.T) {
	text := stored(t)
	lines := strings.SplitAfter(text, "\n")
	last := len(lines) - 1 // the number of the last line
	lineOf := func(part string) int { return 1 + strings.Count(text[:strings.Index(text, part)], "\n") }
	swapped := slices.Clone(lines)
	swapped[last-1], swapped[last-2] = swapped[last-2], swapped[last-1]
	const reward, random = `"mean_reward":[`, `"name":"random"`

	for _, c := range []struct {
		text  string
		line  int
		cause string
	}{
		{"", 1, "not a pack"},
		{"id,period\n1,2\n", 1, "not a pack"},
		{strings.Replace(text, `"cobrah_pack":1`, `"cobrah_pack":2`, 1), 1, "a later cobrah"},
		{text[:len(text)-20], last, "cut short"},
		{strings.Join(lines[:last-1], ""), last - 1, "cut short"},
		{strings.Replace(text, reward, reward+"1", 1), lineOf(reward), "edited or damaged"},
		{strings.Join(swapped, ""), last, "moved or replaced"},
		{text + lines[last-1], last + 1, "comes twice"},
		{text + text, last + 1, "damaged"},
		{forged(t, text, reward, reward+"1,"), lineOf(reward), "mean_reward has 4 values"},
		{forged(t, text, reward, `"other":[`), lineOf(reward), "has no mean_reward"},
		{forged(t, text, `"progress":[[`, `"progress":[[1,`), lineOf(`"progress"`), "progress has"},
		{forged(t, text, `"mean":[`, `"mean":[1,`), lineOf(`"mean":[`), "the curve"},
		{forged(t, text, `"replications":3`, `"replications":999999`), lineOf(`"holds":"series"`), "above the limit"},
		{forged(t, text, `"horizon":30`, `"horizon":-1`), 3, "out of range"},
		{forged(t, text, `"horizon":30`, `"weather":1,"horizon":30`), 3, "a later one"},
		{forged(t, text, random, `"name":"a\u001b[2J"`), lineOf(random), "control character"},
		{forged(t, text, random, `"name":"a\nb"`), lineOf(random), "not one line"},
		{forged(t, text, `"value":"0.1"`, `"value":"=1+1"`), lineOf(`"value":"0.1"`), "marked as a number"},
	} {
		_, err := Decode("a.pack", "a", []byte(c.text))
		message := fmt.Sprint(err)
		place := fault.Place{File: "a.pack", Line: c.line}
		if !fault.IsInput(err) || !strings.HasPrefix(message, place.String()+":") || !strings.Contains(message, c.cause) {
			t.Errorf("want %q at line %d, got: %v", c.cause, c.line, err)
		}
	}
}

func TestAnOversizedPackIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "big.pack")
	if err := os.WriteFile(path, []byte(stored(t)), 0o666); err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(path, mostBytes+1); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(path, "big"); !strings.Contains(fmt.Sprint(err), "big.pack: the file is larger than the limit") {
		t.Error(err)
	}
}
