package fingerprint

import (
	"debug/elf"
	"os"
	"strings"
	"sync"
)

// hostBuild returns the hash of the host's content that the linker put in it, or
// "" where that is not at hand. It spares hashing the host again in every command.
var hostBuild = sync.OnceValue(func() string {
	self, _ := os.Executable()
	binary, err := elf.Open(self)
	if err != nil {
		return ""
	}
	defer func() { _ = binary.Close() }()
	section := binary.Section(".note.go.buildid")
	if section == nil {
		return ""
	}
	note, _ := section.Data()

	// A Go build id is four hashes, and the last is of the binary's content.
	const hashesInID = 4
	hashes := strings.Split(strings.TrimRight(string(note), "\x00"), "/")
	if len(hashes) != hashesInID {
		return ""
	}
	return hashes[hashesInID-1]
})
