package handle

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	pb "cobrah/proto/cobrah/v1"
)

// Options checks an entry's settings against a plugin's options and fills in the defaults.
func Options(about *pb.About, entry spec.Entry) (map[string]*pb.Value, error) {
	values := map[string]*pb.Value{}
	var names []string
	for _, option := range about.Options {
		names, values[option.Name] = append(names, option.Name), option.DefaultValue
	}
	for _, setting := range entry.With {
		i := slices.Index(names, setting.Key)
		if i < 0 {
			return nil, setting.Place.Errorf("%s: %s", about.Name, fault.Unknown("option", setting.Key, names))
		}
		var err error
		if values[setting.Key], err = convert(about.Options[i], setting.Scalar); err != nil {
			return nil, err
		}
	}
	for _, option := range about.Options {
		if name := values[option.Name].GetText(); option.File && name != "" {
			place := entry.Place
			if i := slices.IndexFunc(entry.With, func(s spec.Setting) bool { return s.Key == option.Name }); i >= 0 {
				place = entry.With[i].Place
			}
			path, err := existingFile(entry.Dir, name, place)
			if err != nil {
				return nil, err
			}
			values[option.Name] = &pb.Value{Kind: &pb.Value_Text{Text: path}}
		}
	}
	return values, nil
}

func convert(option *pb.Option, s spec.Scalar) (*pb.Value, error) {
	value, number := &pb.Value{}, math.NaN()
	var err error
	switch option.DefaultValue.Kind.(type) {
	case *pb.Value_Flag:
		kind := &pb.Value_Flag{}
		kind.Flag, err = s.Bool()
		value.Kind = kind
	case *pb.Value_Integer:
		kind := &pb.Value_Integer{}
		kind.Integer, err = s.Int(-1<<53, 1<<53)
		value.Kind, number = kind, float64(kind.Integer)
	case *pb.Value_Number:
		number, err = s.Float()
		value.Kind = &pb.Value_Number{Number: number}
	default:
		value.Kind = &pb.Value_Text{Text: s.Text}
		if len(option.Choices) > 0 && !slices.Contains(option.Choices, s.Text) {
			err = s.Place.Errorf("%s", fault.Unknown("value of "+option.Name, s.Text, option.Choices))
		}
	}
	switch {
	case err != nil:
		return nil, err
	case option.Minimum != nil && number < *option.Minimum:
		return nil, s.Mustf("at least %.10g", *option.Minimum)
	case option.Maximum != nil && number > *option.Maximum:
		return nil, s.Mustf("at most the limit of %.10g", *option.Maximum)
	}
	return value, nil
}

// Plain returns a value as a bool, int64, float64 or string.
func Plain(value *pb.Value) any {
	switch kind := value.Kind.(type) {
	case *pb.Value_Flag:
		return kind.Flag
	case *pb.Value_Integer:
		return kind.Integer
	case *pb.Value_Number:
		return kind.Number
	}
	return value.GetText()
}

func within(dir, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, name)
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func existingFile(dir, name string, place fault.Place) (string, error) {
	path := within(dir, name)
	if !isFile(path) {
		return "", place.Errorf("there is no file %s", path)
	}
	return path, nil
}

// TypeOf names an option's type as JSON Schema does.
func TypeOf(option *pb.Option) string {
	switch option.DefaultValue.Kind.(type) {
	case *pb.Value_Flag:
		return "boolean"
	case *pb.Value_Integer:
		return "integer"
	case *pb.Value_Number:
		return "number"
	}
	return "string"
}

// Unsuited says why a policy cannot play in a setting, or nothing if it can.
func Unsuited(policy *pb.PolicyServiceDescribeResponse, s *pb.Setting) string {
	lacks := func(kinds []string, kind string) bool { return len(kinds) > 0 && !slices.Contains(kinds, kind) }
	switch {
	case lacks(policy.GetModels(), s.Model) && (s.Model == "" || strings.HasSuffix(s.Model, "-hidden")):
		return fmt.Sprintf("it must be told the model %s, and here the dynamics are hidden", strings.Join(policy.Models, " or "))
	case lacks(policy.GetModels(), s.Model):
		return fmt.Sprintf("it needs the model %s, not %q", strings.Join(policy.Models, " or "), s.Model)
	case lacks(policy.GetObjectives(), s.Objective):
		return fmt.Sprintf("it needs the objective %s, not %q", strings.Join(policy.Objectives, " or "), s.Objective)
	case policy.GetNeedsFullFeedback() && !s.FullFeedback:
		return "it needs full feedback, not semi-bandit feedback"
	}
	return ""
}
