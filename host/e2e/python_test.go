//go:build unix

package e2e

import (
	"os"
	"testing"
)

func (s *space) withPythonSDK() {
	s.env = append(s.env, "PYTHONPATH="+root+"/sdk/python", "PYTHONDONTWRITEBYTECODE=1")
}

func TestThePythonSDKsOwnTests(t *testing.T) {
	s := newSpace(t)
	need(t, "pandas")
	s.withPythonSDK()
	s.exits(0, python(t), "-m", "unittest", "discover", root+"/sdk/python/tests")
}

func TestThePythonSDKSuitsGymnasium(t *testing.T) {
	s := newSpace(t)
	need(t, "gymnasium")
	s.withPythonSDK()
	s.exits(0, withGymnasium(), root+"/sdk/python/tests/with_gymnasium.py")
}

func TestFilesThatAPluginReadsMakeItsRunsStale(t *testing.T) {
	s := newSpace(t)
	s.withPythonSDK()
	s.write("a/p.py", `early = int(open("early.txt").read())
import os, sys, cobrah
assert "numpy" not in sys.modules
class P:
    def __init__(self, run): print(os.getpid(), file=open("own.log", "a"))
    def observe(self, finished): pass
    def select(self, t):
        if t < 30: return []
        import late
        try: maybe = int(open("maybe" + ".txt").read())
        except OSError: maybe = 0
        return [early + late.ARM + int(open("data/%s.txt" % "arm").read()) + maybe]
cobrah.serve_policy(P, name="p")`)
	s.write("a/early.txt", "0")
	s.write("a/late.py", "ARM = 0")
	s.write("a/data/arm.txt", "0")
	s.write("a/e.yaml", small(entry(python(t)+" p.py")))
	run := func(dir string) string {
		_, said := s.exits(0, "cobrah", "run", dir+"/e.yaml", "--out", "out", "--workers", "1")
		return said
	}
	run("a")
	s.must(os.Rename(s.path("a"), s.path("b")))
	s.contains(run("b"), "0 runs to do")

	// Each edit moves the policy on by one arm.
	edits := []struct{ file, content string }{
		{"data/arm.txt", "1"},
		{"late.py", "ARM = 1"},
		{"maybe.txt", "1"},
		{"early.txt", "1"},
	}
	for i, edit := range edits {
		s.write("b/"+edit.file, edit.content)
		s.contains(run("b"), edit.file+" has changed", "4 runs to do")
		if s.export("out")[29].number("arms") != float64(i+1) {
			t.Errorf("after an edit of %s, the results are the old ones", edit.file)
		}
	}
}
