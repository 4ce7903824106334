// Package pack reads and writes packs: small text files with an experiment's problems and policies, and with a few
// numbers for each run. docs/reference/packs.md describes the format.
//
// Each line is a JSON object. The first is the header. Each of the others holds one item with its checksum, so that a
// changed figure shows in a diff and damage can be traced to its line: the experiment, then its environments and
// policies, and then its series.
package pack

import (
	"bytes"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/fault"
)

// Format is the version of the file's layout. Every release reads all earlier ones, so a change needs a pack of the old
// format under testdata/packs.
const Format = 1

// mostBytes bounds a pack. The leaderboard's has about a thirtieth of that.
const mostBytes = 64 << 20

// header is the first line.
type header struct {
	Format int    `json:"cobrah_pack"`
	Items  int    `json:"items"` // the number of further lines
	CRC    uint32 `json:"crc"`   // of their checksums, in order
}

// line is any later line.
type line struct {
	Holds string          `json:"holds"`
	Item  json.RawMessage `json:"item"`
	CRC   uint32          `json:"crc"` // of the item's text
}

// What a line may hold.
const (
	holdsExperiment  = "experiment"
	holdsEnvironment = "environment"
	holdsPolicy      = "policy"
	holdsSeries      = "series"
)

// experiment is the manifest without its environments and policies, which have lines of their own.
type experiment struct {
	results.Manifest
	Makers []results.Maker `json:"makers"` // of each series that names none
}

// add counts a line in the header.
func (h *header) add(l line) {
	h.Items++
	h.CRC = crc32.Update(h.CRC, crc32.IEEETable, fmt.Append(nil, l.Holds, l.CRC))
}

// Encode returns the text of a pack, given every series of its manifest. Equal runs of equal plugins give equal text.
func Encode(m *results.Manifest, series []*results.Packed) ([]byte, error) {
	w := writer{header: header{Format: Format}}
	whole := experiment{Manifest: *m, Makers: series[0].Makers}
	whole.Environments, whole.Policies, whole.Packed, whole.Shard = nil, nil, "", results.Shard{}
	w.write(holdsExperiment, whole)

	for _, e := range m.Environments {
		// These two name the host's build, which identifies no problem and changes with the pack that it carries.
		e.Version, _, _ = strings.Cut(e.Version, "+")
		e.Key = results.Key(e.Name)
		w.write(holdsEnvironment, e)
	}
	for _, policy := range m.Policies {
		w.write(holdsPolicy, policy)
	}
	for _, packed := range series {
		stored := *packed
		stored.From = ""
		allFailed := len(stored.Failures) == len(stored.Choices) // a failure is not signed
		if allFailed || slices.Equal(stored.Makers, whole.Makers) {
			stored.Makers = nil
		}
		w.write(holdsSeries, stored)
	}
	if w.err != nil {
		return nil, w.err
	}

	first, err := json.Marshal(w.header)
	if err != nil {
		return nil, err
	}
	text := slices.Concat(first, []byte("\n"), w.lines.Bytes())
	if len(text) > mostBytes {
		return nil, fault.Inputf("the pack would take %d MiB, above the limit of %d; share the results folder instead",
			len(text)>>20, mostBytes>>20)
	}
	return text, nil
}

// writer gathers a pack's lines, and keeps its first error.
type writer struct {
	header header
	lines  bytes.Buffer
	err    error
}

// escapeMarks spells out the two letters that a reader of text would take for a byte-order mark and for damage.
var escapeMarks = strings.NewReplacer("\ufeff", `\ufeff`, "\ufffd", `\ufffd`)

func (w *writer) write(holds string, item any) {
	data, err := json.Marshal(item)
	if err == nil && hasControls(data) { // as a plugin's warning or failure may
		data, err = json.Marshal(mapStrings(decodeAny(data), launch.Printable))
	}
	if err == nil {
		data = []byte(escapeMarks.Replace(string(data)))
		l := line{Holds: holds, Item: data, CRC: crc32.ChecksumIEEE(data)}
		w.header.add(l)
		err = json.NewEncoder(&w.lines).Encode(l)
	}
	if w.err == nil {
		w.err = err
	}
}

// hasControls reports whether any text in some JSON has a letter that a terminal would obey.
func hasControls(data []byte) (found bool) {
	mayHideOne := func(r rune) bool { return r == '\\' || r > '~' }
	if !bytes.ContainsFunc(data, mayHideOne) {
		return false
	}
	mapStrings(decodeAny(data), func(text string) string {
		found = found || launch.Printable(text) != text
		return text
	})
	return found
}

// decodeAny decodes valid JSON, and keeps its numbers as they are written.
func decodeAny(data []byte) (value any) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	_ = decoder.Decode(&value)
	return value
}

// mapStrings changes each string and each key of a decoded value.
func mapStrings(value any, change func(string) string) any {
	switch value := value.(type) {
	case string:
		return change(value)
	case []any:
		for i, item := range value {
			value[i] = mapStrings(item, change)
		}
	case map[string]any:
		changed := map[string]any{}
		for key, item := range value {
			changed[change(key)] = mapStrings(item, change)
		}
		return changed
	}
	return value
}
