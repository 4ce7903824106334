package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/handle"
	"cobrah/host/internal/plugins/spec"
	pb "cobrah/proto/cobrah/v1"
)

// eachVariant calls add for each combination of an entry's sweep and tune. about is nil for a plugin that is broken.
func (p *planner) eachVariant(plugin *handle.Plugin, entry *experiment.Entry, about *pb.About, add func(*handle.Plugin, results.Plugin) error) error {
	own := map[string]bool{}
	for _, settings := range entry.Variants() {
		variant := plugin.With(settings)
		described, err := p.identify(variant, about)
		if err != nil {
			return err
		}
		if values := spell(variant, about, settings); values != nil {
			described.Variant = results.Variant{Entry: described.Name, Swept: values[:len(entry.Sweep)], Tuned: values[len(entry.Sweep):]}
			if described.Name = values.After(described.Name); own[described.Name] {
				return settings[len(settings)-1].Place.Errorf("%s comes twice; give each value once", values)
			}
		}
		own[described.Name] = true
		for _, name := range []string{described.Name, described.Row()} {
			if first := p.taken[name]; first != nil && first != entry {
				return entry.Place.Errorf("the name %q is taken by the entry at %v; give one of them a `name`", name, first.Place)
			}
			p.taken[name] = entry
		}
		if err := add(variant, described); err != nil {
			return err
		}
	}
	return nil
}

// spell writes each value in one way, so that 0.30 is 0.3.
func spell(plugin *handle.Plugin, about *pb.About, settings []spec.Setting) (values results.Values) {
	for _, s := range settings {
		v := results.Value{Option: s.Key, Text: strings.Join(strings.Fields(s.Text), " ")}
		if i := slices.IndexFunc(about.GetOptions(), func(o *pb.Option) bool { return o.Name == s.Key }); i >= 0 && !about.Options[i].File {
			option := about.Options[i]
			if plain := handle.Plain(plugin.Options[s.Key]); handle.TypeOf(option) != "string" {
				v.Text = fmt.Sprint(plain)
				number, err := strconv.ParseFloat(v.Text, 64)
				v.Number = err == nil
				v.Limit = v.Number && (option.Minimum != nil && number == *option.Minimum || option.Maximum != nil && number == *option.Maximum)
			}
		}
		values = append(values, v)
	}
	return values
}

// identify sets a plugin's options and describes it for the manifest.
func (p *planner) identify(plugin *handle.Plugin, about *pb.About) (described results.Plugin, err error) {
	entry := plugin.Entry
	if about != nil {
		if plugin.Options, err = handle.Options(about, entry); err != nil {
			return described, err
		}
	}
	f, err := plugin.Fingerprint(p.hashes, about)
	if err != nil {
		return described, err
	}
	described = results.Plugin{
		Plugin: about.GetName(), Version: f.Version, Command: entry.Command, Options: f.Options, Files: []results.File{}, Key: results.Key(f.Inputs...),
	}
	for _, file := range f.Files {
		described.Files = append(described.Files, results.File(file))
	}
	if described.Name = cmp.Or(entry.Name, entry.Use, about.GetName()); described.Name == "" {
		described.Name = fmt.Sprintf("%.100s", strings.Join(strings.Fields(strings.Join(append(entry.Command, entry.Attach), " ")), " "))
	}
	_, err = spec.Scalar{Place: entry.Place, Name: "the name", Text: described.Name}.Line()
	return described, err
}
