package report

// This file makes the experiment file that the page offers, and says what that file cannot hold.

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/pack"
	"cobrah/host/internal/experiments/results"
	"cobrah/internal/wording"
)

// rerun says how to run the experiment again. It has only notes if there is no file to offer.
type rerun struct {
	Text     string
	Download download
	Command  string
	Notes    []string
}

// mostRerunBytes bounds the experiment on the page, which holds it as text and as a download.
const mostRerunBytes = 100_000

func (r *report) newRerun() rerun {
	noFile := func(reason string) rerun { return rerun{Notes: []string{reason}} }
	if r.manifest.Merged != nil {
		return noFile("No one experiment file runs a merged folder again. Run the experiment of each of its parts, " +
			"which that part's own page offers, and join their folders with cobrah merge.")
	}
	source, err := r.folder.Source()
	if err != nil || source.Text == "" {
		return noFile("The results folder does not hold its experiment file, which earlier releases did not keep. " +
			"The folder's manifest.json has all the settings.")
	}
	paths := pathCutter{shown: r.shownSettings()}
	text, err := experiment.Revise(source.Text, r.manifest.Set, paths.cut)
	if err != nil || text == "" || len(text) > mostRerunBytes {
		return noFile("The experiment file is damaged, or too long for this page. source.json has it.")
	}

	file := results.Slug(r.manifest.Name) + ".yaml"
	again := rerun{
		Text:     text,
		Download: newDownload(file, file, "application/yaml", []byte(text)),
		Command:  "cobrah run " + file,
		Notes: []string{"The file holds no code and no data. The same numbers need the same release, and the plugins " +
			"and files of the table above. Paths are relative to the file, so save it where the original was."},
	}
	if paths.shortened != nil {
		again.Notes = append(again.Notes, fmt.Sprintf("This page does not give away where these were: %s. "+
			"Put them beside the file, or write their paths in it.", wording.And(paths.shortened)))
	}
	if attachKey.MatchString(text) {
		again.Notes = append(again.Notes, "The file cannot start a plugin that was attached. "+
			"Start that plugin again and give its socket, or write its command in place of attach.")
	}
	if from := r.packName(); from != "" {
		against := "PACK"
		if from == pack.Published {
			against = from
		}
		again.Command += " --against " + against
		again.Notes = append(again.Notes, fmt.Sprintf("The file does not hold what came from the pack %s. Without "+
			"--against and that pack, the file's own policies are all run, and the pack's others are left out.", from))
	}
	return again
}

// attachKey matches the key of an entry that attaches to a running plugin.
var attachKey = regexp.MustCompile(`[{ ]attach: `)

// packName returns the short name of the pack that the experiment ran against, or "".
func (r *report) packName() string {
	for _, series := range r.manifest.AllSeries() {
		if series.Packed != nil {
			return series.Packed.From
		}
	}
	return ""
}

// shownSettings returns the names, commands and options that the page's table of entries shows.
func (r *report) shownSettings() string {
	var shown []string
	for _, e := range entries(r.manifest) {
		shown = slices.Concat(shown, []string{e.Label}, e.Command, e.Fixed, e.Varied)
	}
	return strings.Join(shown, "\n")
}

// pathCutter takes the folders out of absolute paths, which would tell a page's reader of its author's machine.
type pathCutter struct {
	shown     string   // values that are in this text stay whole
	shortened []string // the last part of each path that was cut
}

// pathWithin matches an absolute path within a word such as --model=/a/b, or within a line for a shell. Its groups are
// the character before the path, and the path's last part.
var pathWithin = regexp.MustCompile(`([\s='",:<>;])(?:/[^\s/'"]+)+/([^\s/'",;]*)`)

func (c *pathCutter) cut(value string) string {
	if strings.Contains(c.shown, value) {
		return value
	}
	if filepath.IsAbs(value) {
		c.note(filepath.Base(value))
		return "./" + filepath.Base(value)
	}
	for _, match := range pathWithin.FindAllStringSubmatch(value, -1) {
		c.note(match[2])
	}
	return pathWithin.ReplaceAllString(value, "$1./$2")
}

func (c *pathCutter) note(name string) {
	if !slices.Contains(c.shortened, name) {
		c.shortened = append(c.shortened, name)
	}
}
