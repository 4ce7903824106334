package spec

import (
	"slices"

	"cobrah/internal/fault"
	"cobrah/internal/maxwait"
	pb "cobrah/proto/cobrah/v1"
)

// largestInteger is the protocol's: JavaScript and JSON hold every whole number up to it.
const largestInteger = 1 << 53

// ResolveOptions returns the value of every declared option: the entry's, checked, or else the default.
func ResolveOptions(about *pb.About, entry Entry) (map[string]*pb.Value, error) {
	values := map[string]*pb.Value{}
	places := map[string]fault.Place{}
	var names []string
	for _, option := range about.Options {
		names = append(names, option.Name)
		values[option.Name] = option.DefaultValue
		places[option.Name] = entry.Place
	}

	for _, setting := range entry.With {
		i := slices.Index(names, setting.Key)
		if i < 0 {
			return nil, setting.Place.Errorf("%s: %s", about.Name, fault.Unknown("option", setting.Key, names))
		}
		value, err := convert(about.Options[i], setting.Scalar)
		if err != nil {
			return nil, err
		}
		values[setting.Key] = value
		places[setting.Key] = setting.Place
	}

	for _, option := range about.Options {
		name := values[option.Name].GetText()
		if !option.File || name == "" {
			continue
		}
		path, err := entry.ExistingFile(name, places[option.Name])
		if err != nil {
			return nil, err
		}
		values[option.Name] = &pb.Value{Kind: &pb.Value_Text{Text: path}}
	}
	return values, nil
}

// convert reads what the user wrote as the option's type.
func convert(option *pb.Option, given Scalar) (*pb.Value, error) {
	switch option.DefaultValue.Kind.(type) {
	case *pb.Value_Flag:
		flag, err := given.Bool()
		return &pb.Value{Kind: &pb.Value_Flag{Flag: flag}}, err
	case *pb.Value_Integer:
		if number, isNumber := exact(given.Text); isNumber && !number.IsInt() {
			whole := option.DefaultValue.GetInteger()
			return nil, given.Mustf("a whole number, as the plugin declares it with the default %d and not %d.0",
				whole, whole)
		}
		integer, err := given.Int(-largestInteger, largestInteger)
		if err != nil {
			return nil, err
		}
		return &pb.Value{Kind: &pb.Value_Integer{Integer: integer}}, checkLimits(option, given, float64(integer))
	case *pb.Value_Number:
		number, err := given.Float()
		if err != nil {
			return nil, err
		}
		return &pb.Value{Kind: &pb.Value_Number{Number: number}}, checkLimits(option, given, number)
	}
	if len(option.Choices) > 0 && !slices.Contains(option.Choices, given.Text) {
		return nil, given.Place.Errorf("%s", fault.Unknown("value of "+option.Name, given.Text, option.Choices))
	}
	return &pb.Value{Kind: &pb.Value_Text{Text: given.Text}}, nil
}

func checkLimits(option *pb.Option, given Scalar, number float64) error {
	if option.Minimum != nil && number < *option.Minimum {
		return given.Mustf("at least %.10g", *option.Minimum)
	}
	if option.Maximum != nil && number > *option.Maximum {
		return given.Mustf("at most the limit of %.10g", *option.Maximum)
	}
	return nil
}

// PlainValue returns a value as a bool, int64, float64 or string.
func PlainValue(value *pb.Value) any {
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

// OptionType names an option's type as JSON Schema does.
func OptionType(option *pb.Option) string {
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

// MaxWait returns the value of the SDK's option max_wait, or 0 if the plugin does not declare that option.
func MaxWait(about *pb.About, values map[string]*pb.Value) int {
	for _, option := range about.GetOptions() {
		if option.Name == maxwait.Option && option.Help == maxwait.Help {
			return int(values[option.Name].GetInteger())
		}
	}
	return 0
}
