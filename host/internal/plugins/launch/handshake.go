package launch

import (
	"fmt"
	"net/netip"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"cobrah/internal/wire"
)

// handshakeLine finds go-plugin's CORE|VERSION|NETWORK|ADDRESS[|PROTOCOL[|CERTIFICATE]],
// even after a print that lacked its line end.
var handshakeLine = regexp.MustCompile(`\d\|\d+\|[a-z0-9]+\|[^\n]*`)

// checkHandshake refuses one that go-plugin would fail on obscurely, panic on, or
// follow to an address that is not the plugin's own.
func checkHandshake(line, socketDir string) (network, address string, err error) {
	fields := append(strings.Split(line, "|"), "", "") // the last two may be left out
	core, version := fields[0], fields[1]
	network, address = fields[2], fields[3]
	protocol, certificate := fields[4], fields[5]
	ourVersion := strconv.Itoa(int(wire.Handshake.ProtocolVersion))

	var problem string
	switch {
	case core != "1" || version != ourVersion:
		problem = "must start with 1|" + ourVersion + "|, the versions of go-plugin's protocol and of cobrah's"
	case protocol != "grpc":
		problem = "must have grpc as its fifth field"
	case certificate != "":
		problem = "holds a certificate, but the host uses no TLS"
	case network == "unix" && filepath.Dir(address) != socketDir:
		problem = "names a socket outside the private folder in PLUGIN_UNIX_SOCKET_DIR"
	case network == "unix" || network == "tcp" && isLoopback(address):
		return network, address, nil
	default:
		problem = "must name a Unix socket, or else a TCP port on loopback"
	}
	return "", "", fmt.Errorf("the plugin's handshake %.120q %s", line, problem)
}

func isLoopback(address string) bool {
	parsed, err := netip.ParseAddrPort(strings.Replace(address, "localhost:", "127.0.0.1:", 1))
	return err == nil && parsed.Addr().IsLoopback()
}
