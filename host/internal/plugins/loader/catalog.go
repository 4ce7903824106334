package loader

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
	PolicyRole      = "policy"
	EnvironmentRole = "environment"
)

// bundledPlugins is the one place where the host names an environment.
var bundledPlugins = []func() sdk.EnvironmentPlugin{
	rogue.Plugin,
	enrollment.Plugin,
	bernoulli.Plugin,
	markov.Plugin,
	habits.Plugin,
}

// Bundled returns the environments that run in the host's process, by name.
func Bundled() map[string]sdk.EnvironmentPlugin {
	byName := map[string]sdk.EnvironmentPlugin{}
	for _, describe := range bundledPlugins {
		plugin := describe()
		byName[plugin.Name] = plugin
	}
	return byName
}

// Names lists the plugins in a role that `use` can name.
func Names(role string) []string {
	names := installedNames(role)
	if role == EnvironmentRole {
		names = slices.AppendSeq(names, maps.Keys(Bundled()))
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// searchFolder is one in which plugins are looked for.
type searchFolder struct {
	path string
	// plainNames says that it holds only plugins, so that one may be called just NAME.
	plainNames bool
}

// searchPath returns the folders in order: COBRAH_PLUGIN_PATH, the host's own, then PATH.
func searchPath() (folders []searchFolder) {
	for _, dir := range filepath.SplitList(os.Getenv("COBRAH_PLUGIN_PATH")) {
		if dir != "" {
			folders = append(folders, searchFolder{path: dir, plainNames: true})
		}
	}
	if dir := hostFolder(); dir != "" {
		folders = append(folders, searchFolder{path: dir})
	}
	for _, dir := range filepath.SplitList(os.Getenv("PATH")) {
		if filepath.IsAbs(dir) { // a relative one would run whatever lies in the working folder
			folders = append(folders, searchFolder{path: dir})
		}
	}
	return folders
}

// hostFolder returns the folder that holds the host itself, and not just a link to it, or "" if that is unknown.
func hostFolder() string {
	self, err := os.Executable()
	if err != nil {
		return ""
	}
	if target, err := filepath.EvalSymlinks(self); err == nil {
		self = target
	}
	return filepath.Dir(self)
}

// program returns the path of the folder's program with this name, or "".
func (f searchFolder) program(name string) string {
	path, err := FindProgram(f.path+"/"+name, ".")
	if err != nil {
		return ""
	}
	return path
}

func prefix(role string) string { return "cobrah-" + role + "-" }

// Installed returns the program of an installed plugin, or "". It is called cobrah-ROLE-NAME; in COBRAH_PLUGIN_PATH
// it may be called just NAME. In a folder with neither, it is the bundle, if that holds such a policy.
func Installed(role, name string) string {
	if filepath.Base(name) != name {
		return ""
	}
	for _, folder := range searchPath() {
		program := folder.program(prefix(role) + name)
		if program == "" && folder.plainNames && name != bundleName {
			program = folder.program(name)
		}
		// A link to the bundle counts as the bundle, so that an archive and a wheel give a policy the same key.
		if b := folder.bundle(role); slices.Contains(b.policies, name) && (program == "" || sameFile(program, b.path)) {
			return b.path
		}
		if program != "" {
			return program
		}
	}
	return ""
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// installedNames lists the names of the programs called cobrah-ROLE-NAME, and of the policies in bundles.
func installedNames(role string) (names []string) {
	for _, folder := range searchPath() {
		names = append(names, folder.bundle(role).policies...)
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

// FindProgram returns the absolute path of a command's first word: on PATH if it is
// a bare name, and else relative to dir.
func FindProgram(word, dir string) (string, error) {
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
