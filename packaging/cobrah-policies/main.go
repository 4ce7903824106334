// Cobrah-policies is the bundle: one program that holds every policy under plugins/, so that they share one copy of
// Go's runtime and of gRPC. Each of its processes serves one policy.
//
//	cobrah-policies NAME     serves that policy
//	cobrah-policy-NAME       does the same, if it is a link to this program or a copy of it
//	cobrah-policies --list   prints the policies' names
//
// The Makefile builds it with the overlay that packaging/overlay writes. Built without that, it holds no policy.
package main

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"cobrah/internal/fault"
	"cobrah/internal/wire"
)

// policies has each policy's function main, by the policy's name. A file of the overlay fills it.
var policies = map[string]func(){}

func main() {
	if serve := policyOfLink(os.Args[0]); serve != nil {
		serve()
		return
	}

	names := slices.Sorted(maps.Keys(policies))
	switch {
	case len(os.Args) == 1:
		refuse("give a policy's name as the first argument, or call this file cobrah-policy-NAME " + fault.Known(names))
	case os.Args[1] == "--list":
		// Where a plugin started the host, the SDK has taken os.Stdout away.
		_, _ = fmt.Fprintln(wire.Stdout, strings.Join(names, "\n"))
	case policies[os.Args[1]] == nil:
		refuse(fault.Unknown("policy", os.Args[1], names))
	default:
		// The policy gets the arguments that its own program would, and names both words when it says how to start it.
		serve := policies[os.Args[1]]
		os.Args = append([]string{os.Args[0] + " " + os.Args[1]}, os.Args[2:]...)
		serve()
	}
}

// policyOfLink follows a command's symbolic links to the first one that is named after a policy, and returns that
// policy's function main. It returns nil if there is no such link.
func policyOfLink(command string) func() {
	path, err := exec.LookPath(command)
	if err != nil {
		path = command
	}
	for {
		name, isPolicy := strings.CutPrefix(strings.TrimSuffix(filepath.Base(path), ".exe"), "cobrah-policy-")
		if isPolicy && policies[name] != nil {
			return policies[name]
		}
		target, err := os.Readlink(path)
		if err != nil {
			return nil
		}
		if !filepath.IsAbs(target) {
			folder, _ := filepath.Split(path)
			target = folder + target // Join would resolve ".." without regard to linked folders
		}
		path = target
	}
}

func refuse(reason string) {
	const statusWrongInput = 2
	_, _ = fmt.Fprintf(wire.Stderr, "%s: %s\n", os.Args[0], reason)
	os.Exit(statusWrongInput)
}
