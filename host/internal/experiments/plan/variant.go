package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/loader"
	"cobrah/host/internal/plugins/spec"
	pb "cobrah/proto/cobrah/v1"
)

// variant is a plugin with all its options set, and how the manifest describes it.
type variant struct {
	plugin    *loader.Plugin
	described results.Plugin
}

// variants returns a variant for each combination of the values in an entry's sweep and tune.
// about is nil for a plugin that is broken.
func (p *planner) variants(plugin *loader.Plugin, entry *experiment.Entry, about *pb.About) ([]variant, error) {
	var variants []variant
	names := map[string]bool{}
	for _, settings := range entry.Variants() {
		v, err := p.identify(withSettings(plugin, settings), about)
		if err != nil {
			return nil, err
		}
		if len(settings) > 0 {
			values := spell(settings, about, v.plugin)
			swept := len(entry.Sweep)
			v.described.Variant = results.Variant{Entry: v.described.Name, Swept: values[:swept], Tuned: values[swept:]}
			v.described.Name = values.After(v.described.Name)
			if names[v.described.Name] {
				return nil, settings[len(settings)-1].Place.Errorf("%s comes twice; give each value once", values)
			}
			names[v.described.Name] = true
		}
		if err := p.takeNames(entry, v.described.Name, v.described.Row()); err != nil {
			return nil, err
		}
		variants = append(variants, v)
	}
	return variants, nil
}

// withSettings returns the plugin with one combination of its entry's values. All but the rounds of a training are
// options.
func withSettings(plugin *loader.Plugin, settings []spec.Setting) *loader.Plugin {
	i := slices.IndexFunc(settings, func(setting spec.Setting) bool { return isTrainRounds(setting, plugin) })
	if i < 0 {
		return plugin.With(settings)
	}
	variant := plugin.With(slices.Delete(slices.Clone(settings), i, i+1))
	train := *plugin.Entry.Train
	train.Rounds, _ = experiment.TrainingRounds(settings[i].Scalar) // which the experiment has checked
	variant.Entry.Train = &train
	return variant
}

func isTrainRounds(setting spec.Setting, plugin *loader.Plugin) bool {
	return plugin.Entry.Train != nil && plugin.Entry.Train.Swept && setting.Key == experiment.TrainRounds
}

// takeNames refuses a name that another entry of the list has.
func (p *planner) takeNames(entry *experiment.Entry, names ...string) error {
	for _, name := range names {
		if first := p.taken[name]; first != nil && first != entry {
			return entry.Place.Errorf("the name %q is taken by the entry at %v; give one of them a `name`",
				name, first.Place)
		}
		p.taken[name] = entry
	}
	return nil
}

// spell writes the value of each swept or tuned option in one way, so that 0.30 is 0.3.
func spell(settings []spec.Setting, about *pb.About, plugin *loader.Plugin) (values results.Values) {
	for _, setting := range settings {
		value := results.Value{Option: setting.Key, Text: oneLine(setting.Text)}
		i := slices.IndexFunc(about.GetOptions(), func(o *pb.Option) bool { return o.Name == setting.Key })
		if i >= 0 && spec.OptionType(about.Options[i]) != "string" {
			plain := spec.PlainValue(plugin.Options[setting.Key])
			value.Text = fmt.Sprint(plain)
			if number, ok := asNumber(plain); ok {
				value.Number = true
				value.Limit = atLimit(about.Options[i], number)
			}
		}
		if isTrainRounds(setting, plugin) {
			value.Text = strconv.Itoa(plugin.Entry.Train.Rounds)
			value.Number = true
			value.Limit = true // it is no news that more training may do better
		}
		values = append(values, value)
	}
	return values
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

func asNumber(plain any) (number float64, ok bool) {
	if integer, ok := plain.(int64); ok {
		return float64(integer), true
	}
	number, ok = plain.(float64)
	return number, ok
}

func atLimit(option *pb.Option, number float64) bool {
	return option.Minimum != nil && number == *option.Minimum || option.Maximum != nil && number == *option.Maximum
}

// identify sets a plugin's options, hashes its files, and describes it for the manifest.
func (p *planner) identify(plugin *loader.Plugin, about *pb.About) (variant, error) {
	entry := plugin.Entry
	if about != nil {
		values, err := spec.ResolveOptions(about, entry)
		if err != nil {
			return variant{}, err
		}
		plugin.Options = values
		plugin.Interpreter = about.Interpreter
	}
	hashed, err := plugin.Fingerprint(about, p.hashes)
	if err != nil {
		return variant{}, err
	}
	plugin.Guard = hashed.Guard
	name, err := spec.Scalar{Place: entry.Place, Name: "the name", Text: p.nameOf(entry, about)}.Line()
	if err != nil {
		return variant{}, err
	}

	described := limitsOf(entry)
	described.Name = name
	described.Plugin = about.GetName()
	described.Version = hashed.Version
	described.Command = entry.Command
	described.Options = hashed.Options
	described.Files = []results.File{} // which JSON writes as a list, and not as null
	if entry.Action != "" {
		hashed.Parts = append(hashed.Parts, entry.Action)
	}
	if entry.Budget != nil {
		hashed.Parts = append(hashed.Parts, "budget", described.Budget)
	}
	if train := entry.Train; train != nil {
		described.Train = &results.Train{Rounds: train.Rounds, Once: train.Once}
		hashed.Parts = append(hashed.Parts, described.Train)
	}
	described.Key = results.Key(hashed.Parts...)
	for _, file := range hashed.Files {
		described.Files = append(described.Files, results.File(file))
	}
	return variant{plugin: plugin, described: *described}, nil
}

// nameOf returns an entry's name in the results. A plugin that is broken is named by the start of its command.
func (p *planner) nameOf(entry spec.Entry, about *pb.About) string {
	command := oneLine(strings.Join(entry.Command, " ") + " " + entry.Attach)
	name := cmp.Or(entry.Name, entry.Use, about.GetName(), fmt.Sprintf("%.100s", command))
	if entry.Name == "" && p.hasNamesake(entry) {
		return limitsOf(entry).Limits().After(name)
	}
	return name
}

// limitsOf returns a description that has only an entry's action and budget.
func limitsOf(entry spec.Entry) *results.Plugin {
	described := &results.Plugin{Action: entry.Action}
	if entry.Budget != nil {
		described.Budget = entry.Budget.String()
	}
	return described
}

// hasNamesake reports whether another entry without a name has the same policy with another action or budget.
func (p *planner) hasNamesake(entry spec.Entry) bool {
	return slices.ContainsFunc(p.experiment.Policies, func(other experiment.Entry) bool {
		samePlugin := other.Use == entry.Use && other.Attach == entry.Attach && slices.Equal(other.Command, entry.Command)
		return samePlugin && other.Name == "" && !slices.Equal(limitsOf(other.Entry).Limits(), limitsOf(entry).Limits())
	})
}
