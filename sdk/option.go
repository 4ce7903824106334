package sdk

import (
	"fmt"
	"os"

	pb "cobrah/proto/cobrah/v1"
)

// Option declares a setting that an experiment may give under `with:`. The host
// checks values against it before any run starts.
type Option struct {
	Name, Help string
	Default    any      // a bool, int, float64 or string, which fixes the type
	Choices    []string // for a string: the values allowed, if limited
	Min, Max   *float64 // for a number: its limits, if any, such as new(0.0)
	File       bool     // for a string: it names a file, which results depend on
}

// Options holds the value of every declared option. Its methods panic if the
// option was not declared with their type.
type Options map[string]any

// Bool returns a true-or-false option.
func (o Options) Bool(name string) bool { return option[bool](o, name) }

// Int returns a whole-number option.
func (o Options) Int(name string) int { return option[int](o, name) }

// Float returns a real-number option.
func (o Options) Float(name string) float64 { return option[float64](o, name) }

// Text returns a string option.
func (o Options) Text(name string) string { return option[string](o, name) }

func option[T any](o Options, name string) T {
	value, ok := o[name].(T)
	if !ok {
		panic(fmt.Sprintf("the plugin declares no option %q with a default of type %T", name, value))
	}
	return value
}

func readOptions(values map[string]*pb.Value) Options {
	options := Options{}
	for name, value := range values {
		switch kind := value.GetKind().(type) {
		case *pb.Value_Flag:
			options[name] = kind.Flag
		case *pb.Value_Integer:
			options[name] = int(kind.Integer)
		case *pb.Value_Number:
			options[name] = kind.Number
		case *pb.Value_Text:
			options[name] = kind.Text
		}
	}
	return options
}

func describe(name, version, help string, options []Option) (*pb.About, error) {
	about := &pb.About{Name: name, Version: version, Help: help}
	if self, err := os.Executable(); err == nil {
		about.Sources = []string{self}
	}
	for _, o := range options {
		value := &pb.Value{}
		switch v := o.Default.(type) {
		case bool:
			value.Kind = &pb.Value_Flag{Flag: v}
		case int:
			value.Kind = &pb.Value_Integer{Integer: int64(v)}
		case float64:
			value.Kind = &pb.Value_Number{Number: v}
		case string:
			value.Kind = &pb.Value_Text{Text: v}
		default:
			return nil, fmt.Errorf("option %q: the default must be a bool, int, float64 or string, not %T", o.Name, v)
		}
		about.Options = append(about.Options, &pb.Option{
			Name: o.Name, Help: o.Help, DefaultValue: value,
			Choices: o.Choices, Minimum: o.Min, Maximum: o.Max, File: o.File,
		})
	}
	return about, nil
}
