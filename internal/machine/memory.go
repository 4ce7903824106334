package machine

import (
	"math"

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
