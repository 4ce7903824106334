// Rascal is a plugin that is broken in the way that its first argument names.
// It is written from docs/reference/protocol.md, without the SDK, so that it can break
// rules that the SDK keeps. With no fault named it plays the arms in turn.
package main

import (
	"fmt"
	"io"
	"math"
	"net"
	"os"
	"path/filepath"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/health"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"

	pb "cobrah/proto/cobrah/v1"
)

// fault is the first argument. Those that start with "env-" make rascal an environment, and the others a policy.
var fault string

func main() {
	if len(os.Args) > 1 {
		fault = os.Args[1]
	}
	switch fault {
	case "dies-at-start":
		fmt.Fprintln(os.Stderr, "no such module: torch")
		os.Exit(3)
	case "banner":
		fmt.Println("Welcome!")
	}

	listener := listen()
	server := newServer()
	if fault != "clings" {
		go exitWithHost()
	}
	fmt.Println(handshake(listener.Addr().Network(), listener.Addr().String()))
	_ = server.Serve(listener)
}

func listen() net.Listener {
	network := "unix"
	address := filepath.Join(os.Getenv("PLUGIN_UNIX_SOCKET_DIR"), "socket")
	if fault == "tcp" {
		network, address = "tcp", "127.0.0.1:0"
	}
	listener, err := net.Listen(network, address)
	if err != nil {
		panic(err)
	}
	return listener
}

func newServer() *grpc.Server {
	options := []grpc.ServerOption{grpc.UnknownServiceHandler(shutdown)}
	if !strings.HasSuffix(fault, "small-messages") {
		options = append(options, grpc.MaxRecvMsgSize(math.MaxInt32))
	}
	server := grpc.NewServer(options...)

	if strings.HasPrefix(fault, "env-") {
		pb.RegisterEnvironmentServiceServer(server, environment{})
	} else {
		pb.RegisterPolicyServiceServer(server, policy{})
		pb.RegisterTrainingServiceServer(server, trainer{})
	}
	if fault != "unhealthy" {
		checker := health.NewServer()
		checker.SetServingStatus("plugin", grpc_health_v1.HealthCheckResponse_SERVING)
		grpc_health_v1.RegisterHealthServer(server, checker)
	}
	return server
}

// exitWithHost waits for the end of standard input, which is a pipe from the host.
func exitWithHost() {
	_, _ = io.Copy(io.Discard, os.Stdin)
	os.Exit(1)
}

func handshake(network, address string) string {
	switch fault {
	case "certificate":
		return "1|1|unix|" + address + "|grpc|" + fmt.Sprintf("%060d", 0)
	case "net-rpc":
		return "1|1|unix|" + address
	case "version-2":
		return "1|2|unix|" + address + "|grpc"
	case "all-interfaces":
		return "1|1|tcp|0.0.0.0:1|grpc"
	case "other-socket":
		return "1|1|unix|" + filepath.Join(filepath.Dir(address), "elsewhere", "socket") + "|grpc"
	}
	return "1|1|" + network + "|" + address + "|grpc"
}

// shutdown gets every call that no service takes.
func shutdown(_ any, stream grpc.ServerStream) error {
	method, _ := grpc.MethodFromServerStream(stream)
	if method == "/plugin.GRPCController/Shutdown" && fault != "stays" {
		os.Exit(0)
	}
	return status.Error(codes.Unimplemented, "not served")
}

func hang() { time.Sleep(time.Hour) }
