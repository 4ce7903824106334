//go:build unix

package files

import (
	"io/fs"
	"os"
	"syscall"
)

// keepOwner does what this user may: anyone can keep a group of their own, and only root the owner.
func keepOwner(file *os.File, old fs.FileInfo) {
	stat, ok := old.Sys().(*syscall.Stat_t)
	if !ok {
		return
	}
	if err := file.Chown(int(stat.Uid), int(stat.Gid)); err != nil {
		const sameOwner = -1
		_ = file.Chown(sameOwner, int(stat.Gid))
	}
}
