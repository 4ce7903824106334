package loader

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"cobrah/host/internal/plugins/spec"
	pb "cobrah/proto/cobrah/v1"
	"cobrah/sdk"
)

// project is a folder with a program, a model that its command names, and data that an option names.
type project struct {
	*testing.T
	dir    string
	writes int
}

func newProject(t *testing.T) *project {
	p := &project{T: t, dir: t.TempDir()}
	for _, name := range []string{"program", "model", "data", "output"} {
		p.write(name, "old")
	}
	return p
}

// write gives each version a time of its own, however coarse the file system's clock is.
func (p *project) write(name, content string) {
	path := filepath.Join(p.dir, name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		p.Fatal(err)
	}
	p.writes++
	if err := os.Chtimes(path, time.Time{}, time.Unix(int64(10*p.writes), 0)); err != nil {
		p.Fatal(err)
	}
}

func (p *project) fingerprint(bundled bool) Fingerprint {
	about := &pb.About{Name: "p", Options: []*pb.Option{{Name: "file", File: true}}}
	plugin := &Plugin{
		Entry:   spec.Entry{Dir: p.dir},
		Options: map[string]*pb.Value{"file": {Kind: &pb.Value_Text{Text: filepath.Join(p.dir, "data")}}},
	}
	if bundled {
		plugin.bundled = sdk.EnvironmentPlugin{}.InProcess()
	} else {
		plugin.target.Command = []string{filepath.Join(p.dir, "program"), "--model=model >output"}
	}
	result, err := plugin.Fingerprint(about, HashCache{})
	if err != nil {
		p.Fatal(err)
	}
	return result
}

func TestThePartsFollowContentAndNotPlace(t *testing.T) {
	first := fmt.Sprint(newProject(t).fingerprint(false).Parts)
	for name, matters := range map[string]bool{"program": true, "model": true, "data": true, "output": false} {
		elsewhere := newProject(t)
		elsewhere.write(name, "new")
		if differs := fmt.Sprint(elsewhere.fingerprint(false).Parts) != first; differs != matters {
			t.Errorf("an edit of %s changes the parts: %v", name, differs)
		}
	}
}

func TestTheGuard(t *testing.T) {
	for _, c := range []struct {
		file           string
		bundled        bool
		before, during string // the contents written
		passes         bool
	}{
		{file: "data", passes: true},
		{file: "data", before: "new old", passes: true},
		{file: "data", before: "new"},
		{file: "data", before: "new", bundled: true},
		{file: "data", during: "new", bundled: true},
		{file: "data", before: "new", during: "old", bundled: true},
		{file: "data", during: "new old"},
		{file: "program", during: "new"},
		{file: "program", during: "old", passes: true},
	} {
		p := newProject(t)
		guard := p.fingerprint(c.bundled).Guard
		edit := func(contents string) {
			for content := range strings.FieldsSeq(contents) {
				p.write(c.file, content)
			}
		}
		edit(c.before)
		err := guard.Around(func() error { edit(c.during); return nil })
		if (err == nil) != c.passes {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestAnInputIsNamedFromTheEntrysFolder(t *testing.T) {
	p := newProject(t)
	plugin := &Plugin{Entry: spec.Entry{Dir: p.dir}}
	name, before := plugin.HashInput("data")
	p.write("data", "new")
	_, after := plugin.HashInput(name)
	_, absent := plugin.HashInput("nothing")
	if name != "data" || before == "" || after == "" || before == after || absent != "" {
		t.Errorf("%q has the hashes %q and %q, and no file has %q", name, before, after, absent)
	}
}
