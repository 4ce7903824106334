package launch

import (
	"io"
	"strings"
	"testing"
)

func TestHandshakes(t *testing.T) {
	for line, problem := range map[string]string{
		"1|1|unix|/own/socket|grpc":      "",
		"1|1|tcp|localhost:1234|grpc|":   "",
		"1|1|tcp|[::1]:1234|grpc":        "",
		"1|2|unix|/own/socket|grpc":      "must start with 1|1|",
		"1|1|unix|/own/socket":           "must have grpc",
		"1|1|unix|/own/socket|grpc|MIIC": "holds a certificate",
		"1|1|unix|/own/../socket|grpc":   "outside the private folder",
		"1|1|tcp|192.0.2.1:1234|grpc":    "on loopback",
		"1|1|udp|127.0.0.1:1234|grpc":    "on loopback",
	} {
		_, _, err := checkHandshake(line, "/own")
		if (err == nil) != (problem == "") || err != nil && !strings.Contains(err.Error(), problem) {
			t.Errorf("%s: %v, want %q", line, err, problem)
		}
	}
}

func TestACrashIsNamedFromItsOpeningLine(t *testing.T) {
	for printed, want := range map[string]string{
		"all is well\n":                              "the plugin ended (exit status 2)",
		"panic: oops\n\ngoroutine 1:\n":              "the plugin ended (exit status 2): panic: oops",
		"Traceback\nnumpy.ArrayMemoryError: 8 GiB\n": "the plugin ran out of memory (exit status 2): numpy.ArrayMemoryError: 8 GiB",
	} {
		watcher := &crashWatcher{to: io.Discard}
		for _, b := range []byte(printed) { // a line may come in any number of writes
			_, _ = watcher.Write([]byte{b})
		}
		if got := explainExit("exit status 2", watcher.crash); got != want {
			t.Errorf("%q: %s", printed, got)
		}
	}
}
