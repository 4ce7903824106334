// Package scaffold writes new plugin projects.
//
// A project is three folders of templates laid over each other (the kind, the
// language, and both), with a copy of the SDK. Templates are working files, so
// that linters see them; a placeholder name in them is all that changes.
package scaffold

import (
	"bytes"
	"embed"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/loader"
	"cobrah/internal/fault"
	"cobrah/internal/files"
)

//go:embed templates
var templates embed.FS

// Project is a plugin to write.
type Project struct {
	Kind, Language, Dir string
	Taken               []string // names of installed plugins, which its experiment may use
	Schema              []byte
}

// fileSet holds contents by their paths, written with slashes.
type fileSet map[string][]byte

// Write writes the project into a new or empty folder.
func (p Project) Write() error {
	if _, err := fs.Stat(templates, "templates/"+p.Language+"-"+p.Kind); err != nil {
		return fault.Inputf("there is no %s SDK for %s; choose go or python", p.Kind, p.Language)
	}
	if other, err := files.FirstOther(p.Dir); other != "" || err != nil {
		return fault.Inputf("%s is in the way; name a new or empty folder", p.Dir)
	}

	name, err := p.pluginName()
	if err != nil {
		return err
	}
	files := fileSet{"experiment.schema.json": p.Schema}
	if err := p.addTemplates(files, name); err != nil {
		return err
	}
	if err := addSDK(files, p.Language); err != nil {
		return err
	}
	if p.Language == "go" {
		// Go refuses a module whose path ends in a name that Windows keeps for a device, such as aux or con.
		addGoModule(files, "example/"+name+"-"+p.Kind)
	}
	if python := loader.HostPython(); p.Language == "python" && python != "" {
		files[".python"] = []byte(python + "\n") // which the project's Makefile keeps, if it has grpcio
	}
	return files.write(p.Dir)
}

// pluginName is that of the project's folder, unless an installed plugin has it.
func (p Project) pluginName() (string, error) {
	dir, err := filepath.Abs(p.Dir)
	if err != nil {
		return "", err
	}
	name := results.Slug(filepath.Base(dir))
	if slices.Contains(p.Taken, name) {
		return "my-" + name, nil
	}
	return name, nil
}

// realNames restores the names of templates that git and npm would act on in this repository.
var realNames = strings.NewReplacer("dot-", ".", ".template", "")

func (p Project) addTemplates(files fileSet, name string) error {
	placeholder := []byte("my-" + p.Kind)
	for _, layer := range []string{p.Kind, p.Language, p.Language + "-" + p.Kind} {
		found, err := readTree(templates, "templates/"+layer)
		if err != nil {
			return err
		}
		for file, data := range found {
			files[realNames.Replace(file)] = bytes.ReplaceAll(data, placeholder, []byte(name))
		}
	}
	return nil
}

// readTree returns the files under root, by their paths from it.
func readTree(source fs.FS, root string) (fileSet, error) {
	files := fileSet{}
	err := fs.WalkDir(source, root, func(file string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(source, file)
		files[strings.TrimPrefix(file, root+"/")] = data
		return err
	})
	return files, err
}

func (set fileSet) write(dir string) error {
	for name, data := range set {
		target := filepath.Join(dir, filepath.FromSlash(name))
		mode := fs.FileMode(0o666)
		if name == "plugin" { // the script that starts it
			mode = 0o777
		}
		if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
			return files.Explain(target, err)
		}
		if err := os.WriteFile(target, data, mode); err != nil {
			return files.Explain(target, err)
		}
	}
	return nil
}
