// Package scaffold writes new plugin projects.
//
// A project is three folders of templates laid over each other (the kind, the
// language, and both), with a copy of the SDK. Templates are working files, so
// that linters see them; a placeholder name in them is all that changes.
package scaffold

import (
	"bytes"
	"cmp"
	"embed"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"cobrah"
	"cobrah/host/internal/experiments/results"
	"cobrah/internal/atomicfile"
	"cobrah/internal/fault"
	"cobrah/internal/systemfiles"
)

//go:embed templates
var templates embed.FS

// Project is a plugin to write.
type Project struct {
	Kind, Language, Dir string
	Taken               []string // names of installed plugins, which its experiment may use
	Schema              []byte
}

// Write writes the project into a new or empty folder.
func (p Project) Write() error {
	if _, err := fs.Stat(templates, "templates/"+p.Language+"-"+p.Kind); err != nil {
		return fault.Inputf("there is no %s SDK for %s; choose go or python", p.Kind, p.Language)
	}
	if other, err := systemfiles.FirstOther(p.Dir); other != "" || err != nil {
		return fault.Inputf("%s is in the way; name a new or empty folder", p.Dir)
	}
	files, err := p.files()
	if err != nil {
		return err
	}
	for name, data := range files {
		target, mode := filepath.Join(p.Dir, filepath.FromSlash(name)), fs.FileMode(0o666)
		if name == "plugin" {
			mode = 0o777
		}
		if err := cmp.Or(os.MkdirAll(filepath.Dir(target), 0o777), os.WriteFile(target, data, mode)); err != nil {
			return atomicfile.Explain(target, err)
		}
	}
	return nil
}

func (p Project) files() (map[string][]byte, error) {
	dir, err := filepath.Abs(p.Dir)
	if err != nil {
		return nil, err
	}
	name := results.Slug(filepath.Base(dir))
	if slices.Contains(p.Taken, name) {
		name = "my-" + name
	}
	files := map[string][]byte{"experiment.schema.json": p.Schema}
	for _, layer := range []string{p.Kind, p.Language, p.Language + "-" + p.Kind} {
		err = cmp.Or(err, each(templates, "templates/"+layer, func(file string, data []byte) {
			// Under their own names, git and npm would act on these here.
			file = strings.NewReplacer("dot-", ".", ".template", "").Replace(file)
			files[file] = bytes.ReplaceAll(data, []byte("my-"+p.Kind), []byte(name))
		}))
	}
	root := map[string]string{"go": ".", "python": "sdk/python/cobrah", "node": "sdk/node", "r": "sdk/r"}[p.Language]
	err = cmp.Or(err, each(cobrah.Files(), root, func(file string, data []byte) {
		forGo := slices.Contains([]string{".go", ".mod", ".sum"}, path.Ext(file)) && !strings.HasSuffix(file, "_test.go")
		if p.Language != "go" || forGo {
			files["cobrah/"+file] = data
		}
	}))
	if p.Language == "go" { // the host's own versions, which are known to build together
		files["cobrah/go.mod"], files["cobrah/go.sum"] = onlySDKModules(files["cobrah/go.mod"]), onlySDKModules(files["cobrah/go.sum"])
		module := bytes.Replace(files["cobrah/go.mod"], []byte("module cobrah"), []byte("module example/"+name), 1)
		files["go.mod"], files["go.sum"] = append(module, "\nrequire cobrah v0.0.0\n\nreplace cobrah => ./cobrah\n"...), files["cobrah/go.sum"]
	}
	licence, readErr := fs.ReadFile(cobrah.Files(), "LICENSE")
	files["cobrah/LICENSE"] = licence
	return files, cmp.Or(err, readErr)
}

// sdkModules are those that the public packages import, directly or not.
var sdkModules = strings.Fields(`github.com/fatih/color github.com/golang/protobuf github.com/hashicorp/go-hclog github.com/hashicorp/go-plugin
	github.com/hashicorp/yamux github.com/mattn/go-colorable github.com/mattn/go-isatty github.com/oklog/run golang.org/x/net golang.org/x/sys
	golang.org/x/text golang.org/x/tools gonum.org/v1/gonum google.golang.org/genproto/googleapis/rpc google.golang.org/grpc google.golang.org/protobuf`)

// onlySDKModules drops from go.mod or go.sum the lines for modules that only the host needs.
func onlySDKModules(data []byte) (kept []byte) {
	for line := range bytes.Lines(data) {
		if words := strings.Fields(string(line)); len(words) < 2 || !strings.Contains(words[0], "/") || slices.Contains(sdkModules, words[0]) {
			kept = append(kept, line...)
		}
	}
	return kept
}

// each visits the files under root, by their paths from it.
func each(files fs.FS, root string, visit func(file string, data []byte)) error {
	return fs.WalkDir(files, root, func(file string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(files, file)
		visit(strings.TrimPrefix(file, root+"/"), data)
		return err
	})
}
