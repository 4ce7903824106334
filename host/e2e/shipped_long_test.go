//go:build unix && long

package e2e

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The programs of `make install` are those of the wheel and the archive, which .ci/installed checks.
func TestLongTheShippedProgramsWorkAsTheCheckoutsDo(t *testing.T) {
	t.Parallel()
	prefix := t.TempDir()
	(&space{T: t, dir: root}).exits(0, "make", "-s", "install", "PREFIX="+prefix)
	installed := prefix + "/bin/"

	// newShipped returns a space with only the system's programs on PATH, and with the wheel's two in its folder wheel.
	newShipped := func(t *testing.T) *space {
		s := newSpace(t)
		s.env = []string{"PATH=/usr/bin:/bin"}
		s.must(os.Mkdir(s.path("wheel"), 0o777))
		for _, program := range []string{"cobrah", "cobrah-policies"} {
			s.must(os.Link(installed+program, s.path("wheel/"+program)))
		}
		return s
	}

	t.Run("every policy has the same numbers, and a key of its own", func(t *testing.T) {
		s := newShipped(t)
		programs, _ := filepath.Glob(root + "/plugins/*/main.go")
		var policies []string
		for _, program := range programs {
			policies = append(policies, filepath.Base(filepath.Dir(program)))
		}
		s.write("arms.csv", groupedArms)
		s.write("e.yaml", "horizon: 40\nreplications: 2\nbudget: 3\nskip_unsuited: true\n"+
			"environments: [{use: rogue, with: {arms: 12}}, {use: enrollment, with: {arms: 12}},\n"+
			"  {use: markov, with: {file: arms.csv}}]\npolicies: ["+strings.Join(policies, ", ")+"]\n")
		s.exits(0, bin+"/cobrah", "run", "e.yaml", "--out", "checkout")
		s.exits(0, "wheel/cobrah", "run", "e.yaml", "--out", "shipped")
		s.sameSummary("checkout", "shipped")
		for _, policy := range policies {
			s.contains(s.read("shipped/summary.csv"), ","+policy+",")
		}

		var manifest struct{ Policies []struct{ Key string } }
		s.must(json.Unmarshal([]byte(s.read("shipped/manifest.json")), &manifest))
		keys := map[string]bool{}
		for _, policy := range manifest.Policies {
			keys[policy.Key] = true
		}
		if len(keys) != len(policies) {
			t.Errorf("%d policies have %d keys", len(policies), len(keys))
		}

		// Neither the links nor a file with a policy's name makes a run stale.
		s.write("random", "notes")
		_, said := s.exits(0, installed+"cobrah", "run", "e.yaml", "--out", "shipped")
		s.contains(said, ": 0 runs to do")
	})

	t.Run("the other commands find the policies", func(t *testing.T) {
		s := newShipped(t)
		s.env = append(s.env, "COBRAH_PLUGIN=cobrah") // as when a plugin starts the host
		for _, arguments := range [][]string{
			{"list"},
			{"schema"},
			{"check", "round-robin"},
			{"recommend", "--log", root + "/examples/calls.csv", "--period", "week", "--budget", "5"},
		} {
			want, _ := s.exits(0, append([]string{bin + "/cobrah"}, arguments...)...)
			if got, _ := s.exits(0, append([]string{"wheel/cobrah"}, arguments...)...); got != want {
				t.Errorf("%s prints\n%s\nand in the checkout\n%s", arguments, got, want)
			}
		}
		s.exits(0, "wheel/cobrah", "submit", "quick", "--shards", "2", "--out", "out", "--dry-run")
	})

	t.Run("a policy can be started by its own name", func(t *testing.T) {
		s := newShipped(t)
		s.env = []string{"PATH=" + installed + ":/usr/bin:/bin"}
		s.must(os.Symlink(installed+"cobrah-policy-ducb", s.path("renamed")))
		s.run(0, "named", small("cucb, ducb, swucb"))
		s.run(0, "linked", small("{command: [cobrah-policy-cucb]}, {command: [./renamed]}, {command: [cobrah-policies, swucb]}"))
		s.sameSummary("named", "linked")

		_, said := s.exits(2, "wheel/cobrah-policies", "cubc")
		s.contains(said, `did you mean "cucb"?`)
		_, said = s.exits(2, "wheel/cobrah-policies")
		s.contains(said, "give a policy's name")
	})
}

// groupedArms has what the policies of Markov arms need, the fair ones included.
const groupedArms = `id,played,state,reward,to_0,to_1,count,group
a,0,0,0,0.9,0.1,6,north
a,0,1,1,0.5,0.5,,
a,1,0,0,0.3,0.7,,
a,1,1,1,0.1,0.9,,
b,0,0,0,0.8,0.2,6,south
b,0,1,1,0.4,0.6,,
b,1,0,0,0.5,0.5,,
b,1,1,1,0.2,0.8,,
`
