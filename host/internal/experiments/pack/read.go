package pack

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"slices"
	"strings"

	"cobrah"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/fault"
	"cobrah/internal/files"
	"cobrah/internal/limit"
)

// Published is the name of the leaderboard's pack, which the host carries.
const Published = "published"

const publishedFile = "experiments/leaderboard.pack"

// Is reports whether a name stands for a pack, and not for a folder or for nothing.
func Is(name string) bool {
	info, err := os.Stat(name)
	if err != nil {
		return name == Published
	}
	return !info.IsDir()
}

// Begins reports whether a file begins as a pack does, whatever follows.
func Begins(path string) bool {
	data, _ := files.Read(path, mostBytes)
	text, _, _ := files.Decode(path, data, "")
	return strings.HasPrefix(text, beginning)
}

const beginning = `{"cobrah_pack":`

// Open reads the file with this name or, if there is none, the published pack. It returns a folder that is only in
// memory, and all of whose series are packed. label is the pack's name in reports.
func Open(name, label string) (*results.Folder, error) {
	var data []byte
	var err error
	info, statErr := os.Stat(name)
	isFolder := statErr == nil && info.IsDir()
	switch {
	case name == Published && (statErr != nil || isFolder):
		data, err = fs.ReadFile(cobrah.Files(), publishedFile)
	case isFolder:
		err = fault.Inputf("%s is a folder, and not a pack; `cobrah pack` makes one of a results folder", name)
	case statErr != nil && !strings.ContainsAny(name, `./\`):
		err = fault.Inputf("no such file, and %s", fault.Unknown("pack", name, []string{Published}))
	default:
		data, err = files.Read(name, mostBytes)
	}
	if err != nil {
		return nil, err
	}
	m, err := Decode(name, label, data)
	if err != nil {
		return nil, err
	}
	return &results.Folder{Dir: name, Manifest: m}, nil
}

// Decode reads the content of the pack at path.
func Decode(path, label string, data []byte) (*results.Manifest, error) {
	text, _, err := files.Decode(path, data, "")
	if err != nil {
		return nil, err
	}
	r := reader{label: label, names: map[[2]string]bool{}, series: map[results.Place]*results.Packed{}}
	number := 0
	for text := range strings.Lines(text) {
		number++
		if strings.TrimSpace(text) == "" {
			continue
		}
		if err := r.readLine([]byte(text)); err != nil {
			return nil, fault.Place{File: path, Line: number}.Errorf("%s", launch.Printable(err.Error()))
		}
	}
	if err := r.finish(); err != nil {
		return nil, fault.Place{File: path, Line: max(1, number)}.Errorf("%w", err)
	}
	return &r.experiment.Manifest, nil
}

// reader builds a manifest from a pack's lines.
type reader struct {
	label          string
	promised, seen header
	experiment     *experiment
	names          map[[2]string]bool // what a line holds, and its name
	// wanted has each series that the manifest asks for. It is nil until the first line of a series.
	wanted map[results.Place]results.Series
	series map[results.Place]*results.Packed
}

var errNoPack = errors.New("this is not a pack, which begins with " + beginning + "; `cobrah pack` writes one")

// howToMend ends the message about a pack whose text has changed.
const howToMend = "get the pack again, or write it anew with `cobrah pack`"

func (r *reader) readLine(text []byte) error {
	if r.promised.Format == 0 {
		return r.readHeader(text)
	}
	var l line
	if err := decode(text, &l); err != nil {
		return fmt.Errorf("the line is damaged or cut short (%w); %s", err, howToMend)
	}
	if crc32.ChecksumIEEE(l.Item) != l.CRC {
		return errors.New("the line does not match its checksum, so it was edited or damaged; " + howToMend)
	}
	if hasControls(l.Item) {
		return errors.New("a text in the line has a control character")
	}
	r.seen.add(l)

	switch {
	case l.Holds == holdsExperiment && r.experiment == nil:
		return r.readExperiment(l.Item)
	case l.Holds == holdsEnvironment && r.experiment != nil && r.wanted == nil:
		return r.readEnvironment(l.Item)
	case l.Holds == holdsPolicy && r.experiment != nil && r.wanted == nil:
		return r.readPolicy(l.Item)
	case l.Holds == holdsSeries && r.experiment != nil:
		return r.readSeries(l.Item)
	}
	return fmt.Errorf("a line that holds %q cannot stand here; %s", l.Holds, howToMend)
}

// decode refuses a field that it does not know, since that might be what sets two problems apart.
func decode(text []byte, value any) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(value); err != nil {
		return err
	}
	if len(bytes.TrimSpace(text[decoder.InputOffset():])) > 0 {
		return errors.New("there is more after its end")
	}
	return nil
}

func decodeItem(text []byte, item any) error {
	if err := decode(text, item); err != nil {
		return fmt.Errorf("this cobrah cannot read the line, which a later one may have written (%w)", err)
	}
	return nil
}

func (r *reader) readHeader(text []byte) error {
	err := json.Unmarshal(text, &r.promised)
	switch {
	case r.promised.Format > Format:
		return fmt.Errorf("written by a later cobrah: its format is %d, and this one reads up to %d",
			r.promised.Format, Format)
	case err != nil || r.promised.Format < 1:
		return errNoPack
	}
	r.seen.Format = r.promised.Format
	return nil
}

var errOutOfRange = errors.New("a value is missing or out of range")

func (r *reader) readExperiment(text []byte) error {
	r.experiment = &experiment{}
	m := &r.experiment.Manifest
	if err := decodeItem(text, r.experiment); err != nil {
		return err
	}
	plain := results.Environment{Arms: 1, Horizon: limit.Horizon, Budgets: []int{1}}
	if m.Environments != nil || m.Policies != nil || m.Packed != "" || m.Shard.Count != 0 || !r.isValidWith(plain) {
		return errOutOfRange
	}
	return nil
}

// isValidWith reports whether the experiment would be valid with this one environment.
func (r *reader) isValidWith(e results.Environment) bool {
	trial := r.experiment.Manifest
	trial.Environments = []results.Environment{e}
	trial.Policies = []results.Plugin{{}}
	return trial.Valid()
}

func (r *reader) readEnvironment(text []byte) error {
	var e results.Environment
	if err := decodeItem(text, &e); err != nil {
		return err
	}
	distinctBudgets := slices.Compact(slices.Sorted(slices.Values(e.Budgets)))
	if !r.isValidWith(e) || len(distinctBudgets) < len(e.Budgets) || len(e.Tuned) > 0 {
		return errOutOfRange
	}
	m := &r.experiment.Manifest
	var previous *results.Plugin
	if count := len(m.Environments); count > 0 {
		previous = &m.Environments[count-1].Plugin
	}
	err := r.checkName(holdsEnvironment, &e.Plugin, previous)
	m.Environments = append(m.Environments, e)
	return err
}

func (r *reader) readPolicy(text []byte) error {
	var policy results.Plugin
	if err := decodeItem(text, &policy); err != nil {
		return err
	}
	m := &r.experiment.Manifest
	var previous *results.Plugin
	if count := len(m.Policies); count > 0 {
		previous = &m.Policies[count-1]
	}
	err := r.checkName(holdsPolicy, &policy, previous)
	m.Policies = append(m.Policies, policy)
	return err
}

// checkName holds a plugin to what a report relies on: that its name is one line and its own, and that it varies the
// same options as the previous plugin of its sweep or tune.
func (r *reader) checkName(holds string, p, previous *results.Plugin) error {
	names := []string{p.EntryName(), p.Action, p.Budget}
	if p.Origin != nil {
		names = append(names, p.Origin.Entry, p.Origin.Folder)
	}
	varied := slices.Concat(p.Swept, p.Tuned)
	for _, value := range varied {
		names = append(names, value.Option, value.Text)
		if value.Number && !isNumber(value.Text) { // a CSV file would have it without the guard against formulas
			return fmt.Errorf("the value %q of %s is marked as a number", value.Text, value.Option)
		}
	}
	for _, name := range names {
		if strings.ContainsAny(name, "\n\t") { // no text has any other control character
			return fmt.Errorf("the name %q is not one line of text", name)
		}
	}
	if p.Name == "" || p.Name != varied.After(p.EntryName()) {
		return fmt.Errorf("the name %q is not that of its entry and values", p.Name)
	}
	if r.names[[2]string{holds, p.Name}] {
		return fmt.Errorf("the %s %s comes twice", holds, p.Name)
	}
	r.names[[2]string{holds, p.Name}] = true

	if previous == nil || previous.EntryName() != p.EntryName() {
		return nil
	}
	sameOption := func(a, b results.Value) bool { return a.Option == b.Option }
	if !slices.EqualFunc(p.Swept, previous.Swept, sameOption) || !slices.EqualFunc(p.Tuned, previous.Tuned, sameOption) {
		return fmt.Errorf("%s varies other options than %s", p.Name, previous.Name)
	}
	return nil
}

func isNumber(text string) bool {
	var number float64
	return json.Unmarshal([]byte(text), &number) == nil
}

// listWanted lists the series that the manifest asks for, once it has all its environments and policies.
func (r *reader) listWanted() error {
	m := &r.experiment.Manifest
	problems := 0
	for _, e := range m.Environments {
		problems += len(e.Budgets)
	}
	if runs := float64(problems) * float64(len(m.Policies)) * float64(m.Replications); runs > limit.Runs {
		return fmt.Errorf("the pack's experiment has %.0f runs, above the limit of %d", runs, limit.Runs)
	}
	r.wanted = map[results.Place]results.Series{}
	for _, s := range m.AllSeries() {
		r.wanted[s.Place()] = s
	}
	return nil
}

func (r *reader) readSeries(text []byte) error {
	if r.wanted == nil {
		if err := r.listWanted(); err != nil {
			return err
		}
	}
	packed := &results.Packed{}
	if err := decodeItem(text, packed); err != nil {
		return err
	}
	s, isWanted := r.wanted[packed.Place]
	switch {
	case !isWanted:
		return fmt.Errorf("the lines above have no %s on %s at budget %d; %s",
			cmp.Or(packed.Policy, string(packed.Kind)), packed.Environment, packed.Budget, howToMend)
	case r.series[packed.Place] != nil:
		return fmt.Errorf("%v comes twice; %s", s, howToMend)
	}
	packed.From = r.label
	if packed.Makers == nil {
		packed.Makers = r.experiment.Makers
	}
	r.series[packed.Place] = packed
	if err := packed.Check(s.Environment, r.experiment.Replications); err != nil {
		return fmt.Errorf("%v: %w", s, err)
	}
	return nil
}

// finish checks that no line is missing, and gives the manifest its series.
func (r *reader) finish() error {
	switch {
	case r.promised.Format == 0:
		return errNoPack
	case r.seen.Items != r.promised.Items:
		return fmt.Errorf("the pack ends here after %d items, and its first line promises %d, "+
			"so it was cut short or edited; %s", r.seen.Items, r.promised.Items, howToMend)
	case r.seen != r.promised:
		return errors.New("the lines do not match the checksum in the first, so some were moved or replaced; " +
			howToMend)
	case len(r.series) == 0:
		return errors.New("the pack has no runs")
	}
	m := &r.experiment.Manifest
	var list []*results.Packed
	for _, s := range m.AllSeries() {
		if r.series[s.Place()] == nil {
			return fmt.Errorf("the pack ends here, and has no line for %v", s)
		}
		list = append(list, r.series[s.Place()])
	}
	m.UsePacked(list)
	return nil
}
