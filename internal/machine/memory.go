package machine

import (
	"math"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/prometheus/procfs"
)

// UnlimitedMemory stands for a limit that is not set or not known. A few times it do not overflow.
const UnlimitedMemory = math.MaxInt / 16

// Memory is how many more bytes can be had.
type Memory struct {
	Together int // by this process and its children: what is free, within their cgroup's limit
	Own      int // by this process, under the limits of `ulimit -v` and `ulimit -d`
}

// FindMemory returns the room that there is now.
func FindMemory() Memory {
	return Memory{Together: int(min(free(), cgroupLimit())), Own: int(underUlimit())}
}

// free counts the page cache and swap. Without /proc it is all of the machine's memory.
func free() uint64 {
	const kibibyte = 1024
	if fs, err := procfs.NewDefaultFS(); err == nil {
		if info, err := fs.Meminfo(); err == nil && info.MemAvailable != nil && info.SwapFree != nil {
			return (*info.MemAvailable + *info.SwapFree) * kibibyte
		}
	}
	return orUnlimited(memlimit.FromSystem())
}

func cgroupLimit() uint64 { return orUnlimited(memlimit.FromCgroup()) }

func orUnlimited(limit uint64, err error) uint64 {
	if err != nil {
		return UnlimitedMemory
	}
	return min(limit, UnlimitedMemory)
}

// underUlimit takes off what is mapped already. Go reserves over a gigabyte of addresses as it starts.
func underUlimit() uint64 {
	self, err := procfs.Self()
	if err != nil {
		return UnlimitedMemory
	}
	limits, err := self.Limits()
	if err != nil {
		return UnlimitedMemory
	}
	status, err := self.NewStatus()
	if err != nil {
		return UnlimitedMemory
	}
	addresses := limits.AddressSpace - min(status.VmSize, limits.AddressSpace)
	data := limits.DataSize - min(status.VmData, limits.DataSize)
	return min(addresses, data, UnlimitedMemory)
}
