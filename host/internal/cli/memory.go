package cli

import (
	"errors"
	"runtime/debug"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"cobrah/internal/machine"
)

// memoryFlag is the flag --memory, in bytes. It is 0 until it is given.
type memoryFlag int

// leastMemory is about what the host and one plugin take before any run. A size without a unit is below it.
const leastMemory = 50 * humanize.MByte

func (m *memoryFlag) register(cmd *cobra.Command) {
	cmd.Flags().Var(m, "memory",
		"the `SIZE` of the memory that runs may take together, such as 8GB (default: what is free)")
}

func (m *memoryFlag) String() string { return "" }

func (*memoryFlag) Type() string { return "size" }

func (m *memoryFlag) Set(text string) error {
	size, err := humanize.ParseBytes(text)
	if err != nil || size < leastMemory {
		return errors.New("it must be a size such as 8GB, and at least " + humanize.Bytes(leastMemory))
	}
	*m = memoryFlag(min(size, machine.UnlimitedMemory))
	return nil
}

// claim returns the room for runs, and has the host collect its garbage before that is full.
func (m *memoryFlag) claim() machine.Memory {
	room := machine.FindMemory()
	if *m > 0 {
		room = machine.Memory{Together: int(*m), Own: int(*m)}
	}
	// The heap's addresses are never given back, and those that are freed do not all fit again.
	const usable = 0.8
	limit := int64(usable * float64(min(room.Together, room.Own)))
	debug.SetMemoryLimit(min(limit, debug.SetMemoryLimit(-1))) // which reads GOMEMLIMIT
	return room
}
