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

// vet refuses a handshake that go-plugin would fail on obscurely, panic on, or
// follow to an address that is not the plugin's own.
func vet(line, socketDir string) (network, address string, err error) {
	fields := append(strings.Split(line, "|"), "", "")
	core, version, network, address, protocol, certificate := fields[0], fields[1], fields[2], fields[3], fields[4], fields[5]
	loopback, parseErr := netip.ParseAddrPort(strings.Replace(address, "localhost:", "127.0.0.1:", 1))
	var problem string
	switch want := strconv.Itoa(int(wire.Handshake.ProtocolVersion)); {
	case core != "1" || version != want:
		problem = "must start with 1|" + want + "|, the versions of go-plugin's protocol and of cobrah's"
	case protocol != "grpc":
		problem = "must have grpc as its fifth field"
	case certificate != "":
		problem = "holds a certificate, but the host uses no TLS"
	case network == "unix" && filepath.Dir(address) != socketDir:
		problem = "names a socket outside the private folder in PLUGIN_UNIX_SOCKET_DIR"
	case network != "unix" && (network != "tcp" || parseErr != nil || !loopback.Addr().IsLoopback()):
		problem = "must name a Unix socket, or else a TCP port on loopback"
	default:
		return network, address, nil
	}
	return "", "", fmt.Errorf("the plugin's handshake %.120q %s", line, problem)
}
