package runner

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"cobrah/internal/mix"
)

// Seed returns the seed of a role, "environment" or "policy", in one replication.
// Replications never share one, and a policy's says nothing of its environment's.
func Seed(experiment int64, role string, replication int) uint64 {
	root := sha256.Sum256(fmt.Append(nil, role, "/", experiment))
	return mix.Child(binary.LittleEndian.Uint64(root[:]), uint64(replication))
}
