// Package wire holds what the host and the Go SDK must agree on, beyond the protobuf messages.
//
// Those messages are the one description of a problem (Setting), an action, a turn and its feedback. The host passes
// them on whole, and this package has the functions that read and derive them.
package wire

import (
	"context"
	"math"
	"os"
	"time"

	"github.com/hashicorp/go-plugin"

	pb "cobrah/proto/cobrah/v1"
)

// Handshake tells a plugin that a cobrah host started it.
var Handshake = plugin.HandshakeConfig{
	ProtocolVersion:  1,
	MagicCookieKey:   "COBRAH_PLUGIN",
	MagicCookieValue: "cobrah",
}

const (
	// MaxMessage lifts gRPC's 4 MiB limit to protobuf's own.
	MaxMessage = math.MaxInt32
	// Window is the flow-control window. Fixing it spares the pings with which
	// gRPC would size it, one for nearly every round trip.
	Window = 8 << 20
	// Never stands in for the time limits of go-plugin and gRPC, which would count while the host is stopped.
	Never = 100_000 * time.Hour
)

// Environment is the EnvironmentService without its transport, so that the
// host treats bundled environments and plugins alike.
type Environment interface {
	Describe(context.Context) (*pb.About, error)
	Inspect(context.Context, *pb.InspectRequest) (*pb.InspectResponse, error)
	Simulate(context.Context) (Simulation, error)
	Bound(context.Context, *pb.BoundRequest) (*pb.BoundResponse, error)
}

// Simulation answers the requests of one Simulate stream. A response is valid
// until the next call.
type Simulation func(*pb.SimulateRequest) (*pb.SimulateResponse, error)

// Stdout and Stderr are the process's own streams. In a process that a host started, importing
// the SDK points os.Stdout at the log, so that no print comes before the handshake.
var (
	Stdout = os.Stdout
	Stderr = os.Stderr
)
