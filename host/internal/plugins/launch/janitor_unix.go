//go:build unix

package launch

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync"
	"syscall"
)

// janitor is a shell that outlives the host by a moment. When its input ends,
// however the host died, it kills the process groups on the last line and
// removes the sockets. That reaches plugins that are frozen or behind a wrapper.
type janitor struct {
	cmd    *exec.Cmd
	input  io.WriteCloser
	mu     sync.Mutex
	groups map[int]bool
}

const janitorScript = `trap '' HUP INT TERM
while read -r line; do groups=$line; done
for group in $groups; do kill -s KILL -- "-$group"; done
rm -rf -- "$1"`

func startJanitor(dir string) (*janitor, error) {
	cmd := exec.Command("/bin/sh", "-c", janitorScript, "cobrah-janitor", dir)
	cmd.Env = []string{"PATH=/usr/bin:/bin:" + os.Getenv("PATH")}
	cmd.Dir = "/"
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	input, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	return &janitor{cmd: cmd, input: input, groups: map[int]bool{}}, cmd.Start()
}

// watch adds a process group to those to kill, or takes it off.
func (j *janitor) watch(group int, alive bool) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if alive {
		j.groups[group] = true
	} else {
		delete(j.groups, group)
	}
	var line []byte
	for group := range j.groups {
		line = fmt.Append(line, group, " ")
	}
	_, _ = j.input.Write(append(line, '\n'))
}

func (j *janitor) dismiss() {
	_ = j.input.Close()
	_ = j.cmd.Wait()
}

func killGroup(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGKILL) }
