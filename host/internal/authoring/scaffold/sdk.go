package scaffold

import (
	"bytes"
	"io/fs"
	"path"
	"slices"
	"strings"

	"cobrah"
)

// sdkRoots is where each language's SDK lies in the repository. Go's is the module itself.
var sdkRoots = map[string]string{
	"go":     ".",
	"python": "sdk/python/cobrah",
	"node":   "sdk/node",
	"r":      "sdk/r",
}

// addSDK copies the language's SDK and its licence into the project's folder "cobrah".
func addSDK(files fileSet, language string) error {
	sdk, err := readTree(cobrah.Files(), sdkRoots[language])
	if err != nil {
		return err
	}
	for file, data := range sdk {
		if language != "go" || isGoSource(file) {
			files["cobrah/"+file] = data
		}
	}
	files["cobrah/LICENSE"], err = fs.ReadFile(cobrah.Files(), "LICENSE")
	return err
}

func isGoSource(file string) bool {
	switch path.Ext(file) {
	case ".go":
		return !strings.HasSuffix(file, "_test.go")
	case ".mod", ".sum":
		return true
	default:
		return false
	}
}

// addGoModule makes the project a module that uses its copy of the SDK.
// Both get the host's own versions of other modules, which are known to build together.
func addGoModule(files fileSet, modulePath string) {
	const useCopy = "\nrequire cobrah v0.0.0\n\nreplace cobrah => ./cobrah\n"
	goMod := onlySDKModules(files["cobrah/go.mod"])
	goSum := onlySDKModules(files["cobrah/go.sum"])
	files["cobrah/go.mod"] = goMod
	files["cobrah/go.sum"] = goSum

	renamed := bytes.Replace(goMod, []byte("module cobrah"), []byte("module "+modulePath), 1)
	files["go.mod"] = append(renamed, useCopy...)
	files["go.sum"] = goSum
}

// sdkModules are those that the public packages import, directly or not.
var sdkModules = []string{
	"github.com/fatih/color",
	"github.com/golang/protobuf",
	"github.com/hashicorp/go-hclog",
	"github.com/hashicorp/go-plugin",
	"github.com/hashicorp/yamux",
	"github.com/mattn/go-colorable",
	"github.com/mattn/go-isatty",
	"github.com/oklog/run",
	"golang.org/x/net",
	"golang.org/x/sys",
	"golang.org/x/text",
	"golang.org/x/tools",
	"gonum.org/v1/gonum",
	"google.golang.org/genproto/googleapis/rpc",
	"google.golang.org/grpc",
	"google.golang.org/protobuf",
}

// onlySDKModules drops from go.mod or go.sum the lines for modules that only the host needs.
func onlySDKModules(data []byte) []byte {
	var kept []byte
	for line := range bytes.Lines(data) {
		words := strings.Fields(string(line))
		namesModule := len(words) >= 2 && strings.Contains(words[0], "/")
		if !namesModule || slices.Contains(sdkModules, words[0]) {
			kept = append(kept, line...)
		}
	}
	return kept
}
