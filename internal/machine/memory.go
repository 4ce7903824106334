package machine

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/prometheus/procfs"
)

// UnlimitedMemory stands for a limit that is not set or not known. It can be added up a few times without overflow.
const UnlimitedMemory = math.MaxInt / 16

// Memory is how many more bytes can be had.
type Memory struct {
	Together int // by this process and its children: what is free both on the machine and in their cgroup
	Own      int // by this process, under the limits of `ulimit -v` and `ulimit -d`
}

// FindMemory returns the memory that can be had now.
func FindMemory() Memory {
	self, err := procfs.Self()
	if err != nil { // as on any system but Linux
		return Memory{Together: int(freeOnMachine()), Own: UnlimitedMemory}
	}
	return Memory{Together: int(min(freeOnMachine(), freeInCgroups(self))), Own: int(freeUnderUlimit(self))}
}

// freeOnMachine counts the page cache and unused swap as free. Without /proc it returns all of the machine's memory.
func freeOnMachine() uint64 {
	const kibibyte = 1024
	if fs, err := procfs.NewDefaultFS(); err == nil {
		if info, err := fs.Meminfo(); err == nil && info.MemAvailable != nil && info.SwapFree != nil {
			return min((*info.MemAvailable+*info.SwapFree)*kibibyte, UnlimitedMemory)
		}
	}
	total, err := memlimit.FromSystem()
	if err != nil {
		return UnlimitedMemory
	}
	return min(total, UnlimitedMemory)
}

// freeUnderUlimit returns a process's limits, less the addresses that it has mapped already.
// Go reserves over a gigabyte of addresses as it starts.
func freeUnderUlimit(process procfs.Proc) uint64 {
	limits, limitsErr := process.Limits()
	status, statusErr := process.NewStatus()
	if limitsErr != nil || statusErr != nil {
		return UnlimitedMemory
	}
	addresses := limits.AddressSpace - min(status.VmSize, limits.AddressSpace)
	data := limits.DataSize - min(status.VmData, limits.DataSize)
	return min(addresses, data, UnlimitedMemory)
}

// cgroupFiles names what a version of cgroups calls the figures of its memory controller.
type cgroupFiles struct {
	limit, usage string   // files that hold one number of bytes each
	reclaimable  []string // the lines of memory.stat that count what the kernel gives up before it kills
}

var (
	cgroupV1 = cgroupFiles{
		limit:       "memory.limit_in_bytes",
		usage:       "memory.usage_in_bytes",
		reclaimable: []string{"total_active_file", "total_inactive_file"},
	}
	cgroupV2 = cgroupFiles{
		limit:       "memory.max",
		usage:       "memory.current",
		reclaimable: []string{"active_file", "inactive_file", "slab_reclaimable"},
	}
)

// freeInCgroups returns how many more bytes a process's cgroup can take. The limit of each cgroup above it holds too,
// and is shared with that cgroup's other processes, as a Slurm job's limit is among its steps.
func freeInCgroups(process procfs.Proc) uint64 {
	groups, groupsErr := process.Cgroups()
	mounts, mountsErr := process.MountInfo()
	if groupsErr != nil || mountsErr != nil {
		return UnlimitedMemory
	}

	free := uint64(UnlimitedMemory)
	for _, group := range groups {
		for _, mount := range mounts {
			names, showsMemory := memoryFiles(group, mount)
			// A container's mount starts at its own cgroup, and not at the root of them all.
			path, err := filepath.Rel(mount.Root, group.Path)
			if !showsMemory || err != nil || !filepath.IsLocal(path) {
				continue
			}
			for ; path != "."; path = filepath.Dir(path) {
				free = min(free, names.freeIn(filepath.Join(mount.MountPoint, path)))
			}
			free = min(free, names.freeIn(mount.MountPoint))
		}
	}
	return free
}

// memoryFiles reports whether a mount is of the hierarchy that counts a cgroup's memory, and returns its files' names.
func memoryFiles(group procfs.Cgroup, mount *procfs.MountInfo) (cgroupFiles, bool) {
	if mount.FSType == "cgroup2" {
		return cgroupV2, group.HierarchyID == 0
	}
	_, mountsMemory := mount.SuperOptions["memory"]
	return cgroupV1, mount.FSType == "cgroup" && mountsMemory && slices.Contains(group.Controllers, "memory")
}

// freeIn returns the limit of the cgroup in a folder, less what its processes hold. The page cache counts as free,
// for it grows to fill any limit.
func (names cgroupFiles) freeIn(dir string) uint64 {
	read := func(name string) string {
		data, _ := os.ReadFile(filepath.Join(dir, name))
		return strings.TrimSpace(string(data))
	}
	limit, err := strconv.ParseUint(read(names.limit), 10, 64)
	if err != nil { // the file is missing, or says "max"
		return UnlimitedMemory
	}
	held, _ := strconv.ParseUint(read(names.usage), 10, 64)

	for line := range strings.Lines(read("memory.stat")) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), " ")
		bytes, err := strconv.ParseUint(value, 10, 64)
		switch {
		case err != nil:
		case slices.Contains(names.reclaimable, key):
			held -= min(bytes, held)
		case key == "hierarchical_memory_limit": // of version 1, which counts the cgroups that a container cannot see
			limit = min(limit, bytes)
		}
	}
	return limit - min(held, limit)
}
