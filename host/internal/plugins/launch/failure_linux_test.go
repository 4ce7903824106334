package launch

import (
	"errors"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

// lastFile lowers the limit on open files for the test, and returns a file with the highest number allowed.
func lastFile(t *testing.T) *os.File {
	const last = 200 // far above what a test has open, so that lower numbers are free

	var before syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_NOFILE, &before); err != nil {
		t.Fatal(err)
	}
	if err := syscall.Setrlimit(syscall.RLIMIT_NOFILE, &syscall.Rlimit{Cur: last + 1, Max: before.Max}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = syscall.Setrlimit(syscall.RLIMIT_NOFILE, &before) })

	if err := syscall.Dup3(syscall.Stderr, last, syscall.O_CLOEXEC); err != nil {
		t.Fatal(err)
	}
	file := os.NewFile(last, "last")
	t.Cleanup(func() { _ = file.Close() })
	return file
}

// A worker gets there when its pipes take the last number, and another worker then closes two files.
func TestAStartWithTheLastFileAllowedIsTheHostsTrouble(t *testing.T) {
	cmd := exec.Command("true")
	cmd.Stderr = lastFile(t)

	err := blame(cmd.Run())

	if !errors.Is(err, ErrHost) || !strings.Contains(err.Error(), "ulimit -n") {
		t.Errorf("got %v, want the host's own trouble with its remedy", err)
	}
}
