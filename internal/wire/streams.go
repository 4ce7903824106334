package wire

import "os"

// Stdout and Stderr are the process's own streams. In a process that a host started, importing
// the SDK points os.Stdout at the log, so that no print comes before the handshake.
var (
	Stdout = os.Stdout
	Stderr = os.Stderr
)
