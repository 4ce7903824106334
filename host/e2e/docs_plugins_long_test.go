//go:build unix && long

package e2e

import (
	"os"
	"strings"
	"testing"
)

func TestLongTheGuideToEnvironmentsShowsTheNewProject(t *testing.T) {
	s := newSpace(t)
	python(t)
	const guide = "docs/guides/write-an-environment.md"
	printed, _ := s.exits(0, "sh", "-ec", strings.Join(s.blocks(guide, "sh")[:2], ""))
	s.contains(printed, "0 failed", s.blocks(guide, "text")[0])
	for line := range strings.Lines(s.blocks(guide, "python")[0]) {
		s.contains(s.read("clinic/environment.py"), line)
	}
}

func TestLongTheGuideToNotebooksEndsWithAPlugin(t *testing.T) {
	s := newSpace(t)
	need(t, "pandas")
	s.withPythonSDK()
	cells := s.blocks("docs/guides/notebooks.md", "python")
	class, serve := cells[0], cells[len(cells)-1]
	printed, _ := s.exits(0, python(t), "-c", strings.Join(cells[:len(cells)-1], ""))
	s.contains(printed, "Mine (noise=0.3)", "verdict")

	s.write("mine.py", class+serve)
	s.run(0, "out", small("{command: ["+python(t)+", mine.py], with: {noise: 0.2}}"))
}

func TestLongTheGuideToCheckingAndDebuggingWorks(t *testing.T) {
	s := newSpace(t)
	python(t)
	const guide = "docs/guides/check-a-plugin.md"
	commands := s.blocks(guide, "sh")
	checks, listen, run := commands[:2], commands[2], commands[3]
	s.exits(0, "sh", "-ec", "cobrah new policy mine --lang python; make -C mine")
	printed, _ := s.exits(0, "sh", "-ec", strings.Join(checks, ""))
	for line := range strings.Lines(s.blocks(guide, "text")[0]) {
		s.contains(printed, line)
	}

	plugin := s.command(strings.Fields(listen)...)
	s.must(plugin.Start())
	t.Cleanup(func() { _ = plugin.Wait() }) // the end of the test's context kills it
	s.await("the socket", func() bool {
		_, err := os.Stat(s.path("mine/debug.sock"))
		return err == nil
	})
	s.write("mine/debug.yaml", s.blocks(guide, "yaml")[0])
	printed, _ = s.exits(0, "sh", "-ec", run)
	s.contains(printed, "1      mine")
}
