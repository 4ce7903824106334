// Package catalog knows which plugins can be named: the environments that are built
// into the host, and the programs that are installed.
package catalog

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"cobrah/environments/bernoulli"
	"cobrah/environments/enrollment"
	"cobrah/environments/habits"
	"cobrah/environments/markov"
	"cobrah/environments/rogue"
	"cobrah/sdk"
)

// The roles of a plugin.
const (
	Policy      = "policy"
	Environment = "environment"
)

// bundled is the one place where the host names an environment.
var bundled = []func() sdk.EnvironmentPlugin{
	rogue.Plugin,
	enrollment.Plugin,
	bernoulli.Plugin,
	markov.Plugin,
	habits.Plugin,
}

// Bundled returns the environments that run in the host's process, by name.
func Bundled() map[string]sdk.EnvironmentPlugin {
	byName := map[string]sdk.EnvironmentPlugin{}
	for _, describe := range bundled {
		plugin := describe()
		byName[plugin.Name] = plugin
	}
	return byName
}

// Names lists the plugins in a role that `use` can name.
func Names(role string) []string {
	names := installedNames(role)
	if role == Environment {
		names = slices.AppendSeq(names, maps.Keys(Bundled()))
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// folder is one in which plugins are looked for.
type folder struct {
	path string
	// plainNames says that it holds only plugins, so that one may be called just NAME.
	plainNames bool
}

// searchPath returns the folders in order: COBRAH_PLUGIN_PATH, the host's own, then PATH.
func searchPath() (folders []folder) {
	for _, dir := range filepath.SplitList(os.Getenv("COBRAH_PLUGIN_PATH")) {
		if dir != "" {
			folders = append(folders, folder{path: dir, plainNames: true})
		}
	}
	if self, err := os.Executable(); err == nil {
		if target, err := filepath.EvalSymlinks(self); err == nil {
			self = target
		}
		folders = append(folders, folder{path: filepath.Dir(self)})
	}
	for _, dir := range filepath.SplitList(os.Getenv("PATH")) {
		if filepath.IsAbs(dir) { // a relative one would run whatever lies in the working folder
			folders = append(folders, folder{path: dir})
		}
	}
	return folders
}

func prefix(role string) string { return "cobrah-" + role + "-" }

// Installed returns the program of an installed plugin, or "". It is called
// cobrah-ROLE-NAME; in COBRAH_PLUGIN_PATH it may be called just NAME.
func Installed(role, name string) string {
	if filepath.Base(name) != name {
		return ""
	}
	for _, folder := range searchPath() {
		files := []string{prefix(role) + name}
		if folder.plainNames {
			files = append(files, name)
		}
		for _, file := range files {
			if path, err := Program(folder.path+"/"+file, "."); err == nil {
				return path
			}
		}
	}
	return ""
}

// installedNames lists the names of the programs called cobrah-ROLE-NAME.
func installedNames(role string) (names []string) {
	for _, folder := range searchPath() {
		entries, _ := os.ReadDir(folder.path)
		for _, entry := range entries {
			name, isPlugin := strings.CutPrefix(entry.Name(), prefix(role))
			if runtime.GOOS == "windows" {
				name = strings.TrimSuffix(name, filepath.Ext(name))
			}
			if isPlugin && Installed(role, name) != "" {
				names = append(names, name)
			}
		}
	}
	return names
}

// Program returns the absolute path of a command's first word: on PATH if it is
// a bare name, and else relative to dir.
func Program(word, dir string) (string, error) {
	isBare := !strings.ContainsAny(word, "/"+string(filepath.Separator))
	if isBare || filepath.IsAbs(word) {
		return exec.LookPath(word)
	}
	path, err := filepath.Abs(filepath.Join(dir, word))
	if err != nil {
		return "", err
	}
	return exec.LookPath(path)
}
