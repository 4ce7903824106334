package launch

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// searchPath is where plugins are looked for, in order: COBRAH_PLUGIN_PATH,
// beside the host, then PATH. The first `own` folders are COBRAH_PLUGIN_PATH's.
func searchPath() (dirs []string, own int) {
	dirs = slices.DeleteFunc(filepath.SplitList(os.Getenv("COBRAH_PLUGIN_PATH")), func(dir string) bool { return dir == "" })
	own = len(dirs)
	if self, err := os.Executable(); err == nil {
		if target, err := filepath.EvalSymlinks(self); err == nil {
			self = target
		}
		dirs = append(dirs, filepath.Dir(self))
	}
	// A relative folder on PATH would run whatever lies in the working folder.
	return append(dirs, slices.DeleteFunc(filepath.SplitList(os.Getenv("PATH")), func(dir string) bool { return !filepath.IsAbs(dir) })...), own
}

// Find returns the program of an installed plugin, or "". It is called
// cobrah-KIND-NAME, where KIND is policy or environment; in COBRAH_PLUGIN_PATH
// it may be called just NAME.
func Find(kind, name string) string {
	dirs, own := searchPath()
	for i := 0; i < len(dirs) && filepath.Base(name) == name; i++ {
		for _, file := range []string{"cobrah-" + kind + "-" + name, name} {
			if path, err := Program(dirs[i]+"/"+file, "."); err == nil && (file != name || i < own) {
				return path
			}
		}
	}
	return ""
}

// Installed lists the names of the programs called cobrah-KIND-NAME.
func Installed(kind string) (names []string) {
	dirs, _ := searchPath()
	for _, dir := range dirs {
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			name, ok := strings.CutPrefix(entry.Name(), "cobrah-"+kind+"-")
			if runtime.GOOS == "windows" {
				name = strings.TrimSuffix(name, filepath.Ext(name))
			}
			if ok && Find(kind, name) != "" {
				names = append(names, name)
			}
		}
	}
	return names
}

// Program returns the absolute path of a command's first word: on PATH if it is
// a bare name, and else relative to dir.
func Program(word, dir string) (string, error) {
	if strings.ContainsAny(word, "/"+string(filepath.Separator)) && !filepath.IsAbs(word) {
		var err error
		if word, err = filepath.Abs(filepath.Join(dir, word)); err != nil {
			return "", err
		}
	}
	return exec.LookPath(word)
}
