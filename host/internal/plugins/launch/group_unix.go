//go:build unix && !linux

package launch

import "syscall"

// ownGroup keeps Ctrl-C for the host, and lets one signal end a plugin with its children.
func ownGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }
