package merge

import (
	"fmt"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/pluginlog"
)

// processors has each kind that made some runs, with the folders that hold those.
type processors []processor

type processor struct {
	kind string
	dirs []string
}

func (used *processors) add(dir string, makers results.Makers) {
	for _, kind := range makers.Processors() {
		i := slices.IndexFunc(*used, func(p processor) bool { return p.kind == kind })
		if i < 0 {
			i = len(*used)
			*used = append(*used, processor{kind: kind})
		}
		(*used)[i].dirs = append((*used)[i].dirs, dir)
	}
}

// warnings has one if there are several kinds.
func (used processors) warnings() []string {
	if len(used) < 2 {
		return nil
	}
	var kinds []string
	for _, p := range used {
		kinds = append(kinds, fmt.Sprintf("%s (%s)", p.kind, results.SomeOf(p.dirs)))
	}
	warning := "The runs came from processors that round differently: " + strings.Join(kinds, " and ") + ". " +
		"So last digits, and now and then a choice between near-equal arms, are not those that one machine would " +
		"give. That holds for the oracle's runs too."
	return []string{pluginlog.Printable(warning)}
}
