package sdk

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"

	"google.golang.org/grpc"

	"cobrah/internal/wire"
)

// listenPath returns the argument after --listen, or "".
func listenPath() string {
	i := slices.Index(os.Args, "--listen")
	if i < 1 || i+1 == len(os.Args) {
		return ""
	}
	return os.Args[i+1]
}

// listen serves hosts that attach to the socket at path, until Ctrl-C or SIGTERM.
func listen(path string, register func(*grpc.Server)) error {
	if info, err := os.Lstat(path); err == nil && info.Mode()&os.ModeSocket != 0 {
		_ = os.Remove(path) // left by a plugin that its debugger killed
	}
	listener, err := listenInFolder(path)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(path) }()
	if err := os.Chmod(path, 0o600); err != nil {
		return err
	}
	server := newServer(nil)
	register(server)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, server.Stop)
	_, _ = fmt.Fprintf(wire.Stderr, "Waiting for a host. In the experiment, write: attach: %s\n", path)
	return server.Serve(listener)
}

// listenInFolder binds from within the socket's folder, as its whole path may be too long for an address.
func listenInFolder(path string) (net.Listener, error) {
	here, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	if err := os.Chdir(filepath.Dir(path)); err != nil {
		return nil, err
	}
	listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: "./" + filepath.Base(path)})
	if err == nil {
		listener.SetUnlinkOnClose(false)
	}
	return listener, errors.Join(err, os.Chdir(here))
}
