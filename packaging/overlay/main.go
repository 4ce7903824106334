// Overlay writes what `go build -overlay` needs to link policies into packaging/cobrah-policies.
//
//	go run ./packaging/overlay DIR POLICY...
//
// Each policy is a package main, which Go cannot import. So DIR gets a copy of its files with another package name,
// and DIR/overlay.json has the compiler read those copies. No line moves, so a panic still names the right one.
package main

import (
	"encoding/json"
	"fmt"
	"go/parser"
	"go/token"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// exportFile is added to each policy. Outside a package main, the function main is an ordinary one.
const exportFile = `package policy

func BundledMain() { main() }
`

// registerFile is added to the bundle for each policy.
const registerFile = `package main

import policy "cobrah/plugins/%[1]s"

func init() { policies[%[1]q] = policy.BundledMain }
`

// overlay has the form of the file that the go command reads.
type overlay struct {
	Replace map[string]string // the file to read, by the path at which the compiler is to see it
	dir     string
}

func main() {
	log.SetFlags(0)
	if len(os.Args) < 3 {
		log.Fatal("usage: overlay DIR POLICY...")
	}
	if err := write(os.Args[1], os.Args[2:]); err != nil {
		log.Fatal(err)
	}
}

func write(dir string, policies []string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	o := overlay{Replace: map[string]string{}, dir: dir}
	for _, name := range policies {
		if err := o.addPolicy(name); err != nil {
			return err
		}
	}
	index, err := json.Marshal(o)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "overlay.json"), index, 0o666)
}

func (o overlay) addPolicy(name string) error {
	paths, err := filepath.Glob(filepath.Join("plugins", name, "*.go"))
	if err != nil {
		return err
	}
	for _, path := range paths {
		if strings.HasSuffix(path, "_test.go") {
			o.Replace[path] = "" // which hides the file, as its package is still main
			continue
		}
		source, err := importable(path)
		if err != nil {
			return err
		}
		if err := o.add(path, source); err != nil {
			return err
		}
	}
	if err := o.add(filepath.Join("plugins", name, "bundled.overlay.go"), []byte(exportFile)); err != nil {
		return err
	}
	// Go would take the end of a name such as my_test.go for a constraint, but it looks no further than the first dot.
	return o.add("packaging/cobrah-policies/policy."+name+".overlay.go", fmt.Appendf(nil, registerFile, name))
}

// importable returns a Go file's source with the package name "policy".
func importable(path string) ([]byte, error) {
	source, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, path, source, parser.PackageClauseOnly)
	if err != nil {
		return nil, err
	}
	start := positions.Position(file.Name.Pos()).Offset
	end := positions.Position(file.Name.End()).Offset
	return slices.Replace(source, start, end, []byte("policy")...), nil
}

// add has the compiler see the source at the path. The copy does not end in .go, so that no tool takes it for code.
func (o overlay) add(path string, source []byte) error {
	copied := filepath.Join(o.dir, fmt.Sprintf("%d.txt", len(o.Replace)))
	o.Replace[path] = copied
	return os.WriteFile(copied, source, 0o666)
}
