//go:build unix && long

package e2e

import "testing"

func TestLongTheNotebookRuns(t *testing.T) {
	s := newSpace(t)
	need(t, "jupyter")
	s.withPythonSDK()
	s.env = append(s.env, "JUPYTER_RUNTIME_DIR="+s.dir, "IPYTHONDIR="+s.dir)
	printed, _ := s.exits(0, python(t), "-c", `import sys, nbclient, nbformat
notebook = nbclient.execute(nbformat.read(sys.argv[1], 4))
for cell in notebook.cells:
    for output in cell.get("outputs", ()):
        print(output.get("data", {}).get("text/html", ""))`, root+"/examples/notebook.ipynb")
	s.contains(printed, "</svg>Rested</td>", "<th>policy.fatigue</th>", "</svg>Thompson</td>")
	rows := s.summary("results/notebook")
	if rows[2].number("mean_reward") < 0.97*rows[0].number("mean_reward") {
		t.Errorf("its Thompson sampling is far behind the bundled one: %v", rows)
	}
}
