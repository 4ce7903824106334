package launch

import (
	"os"
	"syscall"
)

// janitor does nothing on Windows, where a plugin relies on the end of its
// standard input to learn that the host is gone.
type janitor struct{}

func startJanitor(string) (*janitor, error) { return &janitor{}, nil }

func (*janitor) watch(int, bool) {}

func (*janitor) dismiss() {}

func killGroup(leader *os.Process) { _ = leader.Kill() }

func ownGroup() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}
