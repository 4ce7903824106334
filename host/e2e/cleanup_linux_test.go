package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// marked returns the environments of the live processes that have inherited a mark.
func marked(mark string) (environments []string) {
	files, _ := filepath.Glob("/proc/[0-9]*/environ")
	for _, file := range files {
		if data, _ := os.ReadFile(file); strings.Contains(string(data), mark+"\x00") {
			environments = append(environments, string(data))
		}
	}
	return environments
}

// socketDir returns the private folder of a marked plugin.
func socketDir(mark string) string {
	for _, environment := range marked(mark) {
		if _, rest, ok := strings.Cut(environment, "PLUGIN_UNIX_SOCKET_DIR="); ok {
			dir, _, _ := strings.Cut(rest, "\x00")
			return filepath.Dir(dir)
		}
	}
	return ""
}

func TestNoPluginOrSocketOutlivesTheHost(t *testing.T) {
	for _, language := range []string{"go", "frozen", "python", "node"} {
		for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL} {
			for _, wrapper := range []string{"exec %s", "sleep 3600 & %s; true"} {
				t.Run(fmt.Sprint(language, " ", signal, " ", wrapper[:4]), func(t *testing.T) {
					s := newSpace(t)
					mark, command := "COBRAH_TEST_MARK="+s.dir, map[string]string{"go": "rascal hangs", "frozen": "rascal freezes"}[language]
					if command == "" {
						command = s.script(language, map[string]string{"python": `print("stuck")` + "\n        while True: pass", "node": `console.log("stuck"); for (;;);`}[language])
					}
					s.write("e.yaml", small(fmt.Sprintf("{command: [sh, -c, %q]}", fmt.Sprintf(wrapper, command))))
					s.env = append(s.env, mark, "TMPDIR="+s.path(strings.Repeat("long", 30)))
					host := s.command("cobrah", "run", "e.yaml", "--out", "out", "--workers", "1")
					s.must(host.Start())
					s.await("the plugin is stuck", func() bool { return strings.Contains(s.readAll("out/logs/*"), "stuck") })
					dir := socketDir(mark)
					if info, err := os.Stat(dir); err != nil || info.Mode().Perm() != 0o700 {
						t.Errorf("the sockets' folder %q must be private: %v, %v", dir, info, err)
					}
					s.must(host.Process.Signal(signal))
					if host.Wait() == nil {
						t.Error("the host reported success")
					}
					s.await("all is gone", func() bool { _, err := os.Stat(dir); return err != nil && marked(mark) == nil })
					if failures := s.glob("out/runs/*/*.failure.json"); failures != nil {
						t.Errorf("an interruption was recorded as a failure: %v", failures)
					}
				})
			}
		}
	}
}

func TestNothingIsLeftAfterSuccess(t *testing.T) {
	s := newSpace(t)
	mark := "COBRAH_TEST_MARK=" + s.dir
	s.env = []string{mark}
	s.run(0, "out", small(`{command: [sh, -c, "sleep 3600 & echo $PLUGIN_UNIX_SOCKET_DIR >dir; rascal; true"]}`), "--workers", "1")
	if _, err := os.Stat(filepath.Dir(strings.TrimSpace(s.read("dir")))); err == nil {
		t.Error("the sockets' folder is still there")
	}
	s.await("the wrapper's child is gone", func() bool { return marked(mark) == nil })
}

func TestAFullDiskLosesNothing(t *testing.T) {
	s := newSpace(t)
	need(t, "tmpfs")
	s.run(0, "whole", "horizon: 2000\nreplications: 8\nbudget: 3\nenvironments: [{use: rogue, with: {arms: 12}}]\npolicies: [cucb, random]")
	_, messages := s.exits(0, "unshare", "-rm", "sh", "-ec", `
		mkdir disk; mount -t tmpfs -o size=500k tmpfs disk
		cobrah run e.yaml --out disk/out --workers 1 || echo "status $?" >&2
		find disk/out -name '*.run' -exec ls -i {} + | sort >saved
		mount -o remount,size=20m disk
		cobrah run e.yaml --out disk/out; cp -r disk/out resumed
		find disk/out -name '*.run' -exec ls -i {} + >kept`)
	s.contains(messages, "the disk is full", "status 1")
	saved := strings.Split(strings.TrimSpace(s.read("saved")), "\n")
	s.contains(s.read("kept"), saved...)
	if len(saved) < 2 { // the same files, not written again
		t.Errorf("the disk filled too soon to show anything: %v", saved)
	}
	s.sameSummary("whole", "resumed")
}
