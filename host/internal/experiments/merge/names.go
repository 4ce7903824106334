package merge

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/pluginlog"
)

// labelsOf gives each folder a short name: its own, or else that of the nearest folder above it which sets it apart.
// So ann/results/quick and bob/results/quick are ann and bob.
func labelsOf(dirs []string) (labels []string) {
	var paths [][]string // each from its last element to its first
	for _, dir := range dirs {
		absolute, _ := filepath.Abs(dir)
		elements := strings.Split(cmp.Or(absolute, dir), string(filepath.Separator))
		slices.Reverse(elements)
		paths = append(paths, elements)
	}
	for _, path := range paths {
		depth := 0
		for _, other := range paths {
			if !slices.Equal(path, other) {
				depth = max(depth, commonLength(path, other))
			}
		}
		words := strings.Fields(pluginlog.Printable(path[min(depth, len(path)-1)]))
		labels = append(labels, cmp.Or(strings.Join(words, " "), "root"))
	}
	return labels
}

func commonLength(a, b []string) int {
	n := 0
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return n
}

// rename gives a plugin's entry another name.
func rename(p *results.Plugin, entry string) {
	if p.Entry != "" {
		p.Entry = entry
	}
	p.Name = slices.Concat(p.Swept, p.Tuned).After(entry)
}

// family is the variants of one entry, which are renamed together.
type family []*results.Plugin

// names returns all by which a report knows them.
func (f family) names() map[string]bool {
	names := map[string]bool{}
	for _, p := range f {
		names[p.EntryName()] = true
		names[p.Row()] = true
		names[p.Name] = true
	}
	return names
}

func (f family) rename(entry string) {
	for _, p := range f {
		rename(p, entry)
	}
}

// separate puts its folder's label behind the name of each family that shares a name with another, as in "mine [ann]".
// It returns the new names.
func separate(families []family) (renamed []string) {
	users := map[string]int{} // by name
	for _, f := range families {
		for name := range f.names() {
			users[name]++
		}
	}
	hasMoreUsers := func(f family, than int) bool {
		for name := range f.names() {
			if users[name] > than {
				return true
			}
		}
		return false
	}

	for _, f := range families {
		if !hasMoreUsers(f, 1) {
			continue
		}
		origin := f[0].Origin
		f.rename(fmt.Sprintf("%s [%s]", origin.Entry, origin.Folder))
		for number := 2; hasMoreUsers(f, 0); number++ { // two folders may have one label
			f.rename(fmt.Sprintf("%s [%s %d]", origin.Entry, origin.Folder, number))
		}
		for name := range f.names() {
			users[name]++
		}
		renamed = append(renamed, f[0].EntryName())
	}
	return renamed
}
