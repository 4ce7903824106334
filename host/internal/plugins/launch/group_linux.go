package launch

import "syscall"

// ownGroup keeps Ctrl-C for the host, and lets one signal end a plugin with its
// children. The parent-death signal covers the moment before the janitor knows of it.
func ownGroup() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}
