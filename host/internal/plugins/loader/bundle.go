package loader

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

// The bundle is the one program in which the wheel, the archive and `make install` hold all of cobrah's policies.
// Given a policy's name, it serves that policy alone. A checkout has a program for each policy instead.
const (
	bundleName    = "cobrah-policies"
	bundlePackage = "cobrah/packaging/" + bundleName
)

// listLimit ends a bundle that hangs. A sound one lists its policies in milliseconds, once it is read from the disk.
const listLimit = time.Minute

// bundle is what such a program says that it holds. Its zero value stands for none.
type bundle struct {
	path     string
	policies []string
	err      error // why it would not say
}

// askedBundles has a bundle for each path, so that each program is asked once.
var askedBundles sync.Map

// bundle returns the folder's bundle, if it has one and the role is PolicyRole.
func (f searchFolder) bundle(role string) bundle {
	path := f.program(bundleName)
	if path == "" || role != PolicyRole {
		return bundle{}
	}
	if known, ok := askedBundles.Load(path); ok {
		return known.(bundle)
	}

	ctx, cancel := context.WithTimeout(context.Background(), listLimit)
	defer cancel()
	list, err := exec.CommandContext(ctx, path, "--list").Output()
	asked := bundle{path: path, err: err}
	if err == nil {
		asked.policies = strings.Fields(string(list))
	}
	askedBundles.Store(path, asked)
	return asked
}

func isBundle(program string) bool {
	return strings.TrimSuffix(filepath.Base(program), ".exe") == bundleName
}

// brokenBundles returns a line for each bundle that does not work, to end the error for an unknown name.
func brokenBundles(role string) (lines string) {
	for _, folder := range searchPath() {
		if b := folder.bundle(role); b.err != nil && !strings.Contains(lines, b.path) {
			lines += fmt.Sprintf("\n%s would not list its policies (%v); install cobrah again", b.path, b.err)
		}
	}
	return lines
}
