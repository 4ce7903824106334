package spec

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"cobrah/internal/fault"
	pb "cobrah/proto/cobrah/v1"
)

var about = &pb.About{Name: "p", Options: []*pb.Option{
	{Name: "flag", DefaultValue: &pb.Value{Kind: &pb.Value_Flag{}}},
	{Name: "count", DefaultValue: &pb.Value{Kind: &pb.Value_Integer{Integer: 3}}, Minimum: new(1.0)},
	{Name: "rate", DefaultValue: &pb.Value{Kind: &pb.Value_Number{Number: 0.5}}, Maximum: new(1.0)},
	{Name: "ties", DefaultValue: &pb.Value{Kind: &pb.Value_Text{Text: "first"}}, Choices: []string{"first", "random"}},
	{Name: "file", DefaultValue: &pb.Value{Kind: &pb.Value_Text{}}, File: true},
}}

func TestResolve(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "a.csv"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	for setting, want := range map[string]string{
		"flag=yes":    "bool true, count 3",
		"count=1e3":   "int64 1000, count 1000",
		"rate=1":      "float64 1, count 3",
		"file=a.csv":  "string " + filepath.Join(dir, "a.csv"),
		"count=0":     `e.yaml:7: count is "0"; it must be at least 1`,
		"count=1.5":   "it must be a whole number",
		"rate=1.01":   "it must be at most the limit of 1",
		"ties=randon": `e.yaml:7: unknown value of ties "randon"; did you mean "random"?`,
		"rat=1":       `e.yaml:7: p: unknown option "rat"; did you mean "rate"?`,
		"file=b.csv":  "e.yaml:7: there is no file",
	} {
		key, text, _ := strings.Cut(setting, "=")
		given := Scalar{Place: fault.Place{File: "e.yaml", Line: 7}, Name: key, Text: text}
		values, err := ResolveOptions(about, Entry{Dir: dir, With: []Setting{{Key: key, Scalar: given}}})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintf("%T %[1]v, count %v", PlainValue(values[key]), PlainValue(values["count"]))
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: %s, want %s", setting, got, want)
		}
	}
}
