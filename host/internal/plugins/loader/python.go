package loader

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"

	"cobrah/host/internal/plugins/spec"
)

// pythonName is what every Python 3 is called, in a virtual environment too.
func pythonName() string {
	if runtime.GOOS == "windows" {
		return "python"
	}
	return "python3"
}

// HostPython returns the Python beside the host, or "". If the host came in the wheel, that Python has the SDK,
// whether or not its environment is on PATH.
func HostPython() string {
	dir := hostFolder()
	if dir == "" {
		return ""
	}
	return searchFolder{path: dir}.program(pythonName())
}

// pythonFor returns the interpreter for a command whose first word is a Python file that cannot start itself: the
// host's Python, or else the one on PATH. It returns "" for any other command.
func pythonFor(entry spec.Entry) string {
	script := entry.Command[0]
	if filepath.Ext(script) != ".py" || !entry.HasFile(script) || startsItself(entry) {
		return ""
	}
	if python := HostPython(); python != "" {
		return python
	}
	if entry.HasFile(wrapperOf(script)) { // which knows the right Python, where PATH may not
		return ""
	}
	python, err := exec.LookPath(pythonName())
	if err != nil {
		return ""
	}
	return python
}

// startsItself reports whether a command's first word is an executable script with a #! line.
func startsItself(entry spec.Entry) bool {
	program, err := FindProgram(entry.Command[0], entry.Dir)
	if err != nil || runtime.GOOS == "windows" {
		return false
	}
	file, err := os.Open(program)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	start := make([]byte, len("#!"))
	_, err = io.ReadFull(file, start)
	return err == nil && string(start) == "#!"
}
