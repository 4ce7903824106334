package results

// The report's files share the folder with whatever its user puts there, under any name. So the folder keeps an
// inventory of the files that cobrah wrote, and only those are removed when a later report no longer has them.

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"

	"golang.org/x/sync/errgroup"

	"cobrah/host/internal/experiments/measure"
	"cobrah/internal/fault"
	"cobrah/internal/files"
)

// PageName is the report's page, which links to its other files.
const PageName = "report.html"

const inventoryName = ".cobrah-report.json"

// measuresName is the file of a report that has other measures than its experiment.
const measuresName = ".cobrah-measures.json"

// UseMeasures has the next report take other measures than the experiment's. They are kept as one of that report's
// files, and so last only as long as it does.
func (f *Folder) UseMeasures(set measure.Set) {
	f.Manifest.Set = set
	f.otherMeasures = true
}

// UseMeasuresOfReport takes the measures that the folder's report was made with, so that a tune picks as it did there.
func (f *Folder) UseMeasuresOfReport() {
	var set measure.Set
	if json.Unmarshal(f.readRegular(measuresName), &set) == nil && set.Sound() {
		f.UseMeasures(set)
	}
}

// inventory has the SHA-256 of each file of a report, by the file's path within the folder.
type inventory map[string]string

func checksum(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

// WriteReport replaces the folder's report by the given files, each of which is written whole or not at all.
// During an update the files appear at Commit.
func (f *Folder) WriteReport(contents map[string][]byte, threads int) error {
	if f.otherMeasures {
		data, err := json.Marshal(f.Manifest.Set)
		if err != nil {
			return err
		}
		contents[measuresName] = data
	}
	if err := f.checkNamesAreFree(contents); err != nil {
		return err
	}
	destination := staging
	if f.update == nil {
		destination = ""
		isReplaced := func(name string) bool {
			_, replaced := contents[name]
			return replaced
		}
		if err := f.removeOutdatedReport(isReplaced); err != nil {
			return err
		}
	}

	written := inventory{}
	var writers errgroup.Group
	writers.SetLimit(threads)
	for name, content := range contents {
		written[name] = checksum(content)
		if name != PageName {
			writers.Go(func() error { return files.Write(f.Path(destination+name), content) })
		}
	}
	if err := writers.Wait(); err != nil {
		return err
	}
	if err := f.writeJSON(destination+inventoryName, written); err != nil {
		return err
	}
	// The page comes last, so that all it links to is there.
	return files.Write(f.Path(destination+PageName), contents[PageName])
}

// checkNamesAreFree refuses a report that would overwrite a user's own file, such as an actions.csv that was put in the
// folder before the experiment had actions. Figures are not checked, since their names spell out their problem.
func (f *Folder) checkNamesAreFree(contents map[string][]byte) error {
	written := f.readInventory()
	for _, name := range slices.Sorted(maps.Keys(contents)) {
		if path.Dir(name) == "figures" || name == measuresName || !f.has(name) {
			continue
		}
		if written[name] == "" && !f.hasSignature(name) {
			return fault.Inputf("%s was not written by cobrah, and the report would overwrite it; "+
				"rename it, and give the same command again. No run is lost", f.Path(name))
		}
	}
	return nil
}

// removeOutdatedReport removes the files of the finished report that will not be replaced. A file that the user has
// edited since it was written stays.
func (f *Folder) removeOutdatedReport(isReplaced func(name string) bool) error {
	written := f.readInventory()
	var uninventoried map[string]bool
	if written == nil {
		uninventoried = f.recogniseReport()
	}

	// Figures go before the page, whose links identify them if this is interrupted in a folder without an inventory.
	var outdated []string
	for _, name := range append(f.glob("figures/*"), f.glob("*")...) {
		if isReplaced(name) {
			continue
		}
		if uninventoried[name] || written[name] != "" && written[name] == checksum(f.readRegular(name)) {
			outdated = append(outdated, name)
		}
	}
	return f.remove(outdated...)
}

// readInventory returns nil if the folder has none that can be read.
func (f *Folder) readInventory() inventory {
	var written inventory
	if err := json.Unmarshal(f.readRegular(inventoryName), &written); err != nil {
		return nil
	}
	return written
}

// readRegular returns nil for a file that cannot be read, and for a folder or a link, which cobrah never writes.
func (f *Folder) readRegular(name string) []byte {
	if !f.isRegular(name) {
		return nil
	}
	content, _ := os.ReadFile(f.Path(name))
	return content
}

func (f *Folder) isRegular(name string) bool {
	info, err := os.Lstat(f.Path(name))
	return err == nil && info.Mode().IsRegular()
}

// The rest of this file recognises the report of a release that kept no inventory. It describes those releases, so a
// new table or figure needs no place in it.

// signatures has, for each file at the top of such a report, a text that every release put in that file.
var signatures = map[string]string{
	"summary.csv":      "environment,budget,policy,replications,failed,",
	"replications.csv": "environment,budget,policy,replication,mean_reward,",
	"comparisons.csv":  "environment,budget,policy_a,policy_b,",
	"curves.csv":       "environment,budget,policy,measure,round,",
	"histograms.csv":   "environment,budget,policy,measure,value,",
	"actions.csv":      "environment,budget,policy,action,name,cost,",
	"overview.csv":     "policy,problems,score,score_low,",
	"ranking.md":       "Rewards are expected values, averaged over all rounds;",
	"ranking.tex":      "Rewards are expected values, averaged over all rounds;",
	"ranking.html":     `<section id="problem-`,
	PageName:           ": cobrah report</title>",
}

func (f *Folder) hasSignature(name string) bool {
	signature, known := signatures[name]
	return known && bytes.Contains(f.readRegular(name), []byte(signature))
}

var figureLink = regexp.MustCompile(`<a href="(figures/[^"/]+)\.svg">`)

// recogniseReport returns the files that have their signature, the figures that the page links to, and the figures
// whose whole names follow from the manifest. A figure's content proves nothing, since a user's copy of it has the
// same, and `cobrah trace` draws the user's own pictures alike.
func (f *Folder) recogniseReport() map[string]bool {
	recognised := map[string]bool{}
	for name := range signatures {
		recognised[name] = f.hasSignature(name)
	}

	var figures []string
	if recognised[PageName] {
		for _, link := range figureLink.FindAllSubmatch(f.readRegular(PageName), -1) {
			figures = append(figures, string(link[1]))
		}
	}
	// During an update f.Manifest is the new manifest, and the report is of the one that is still in place.
	if finished, err := parseManifest(fault.Place{}, f.readRegular(manifestName)); err == nil {
		figures = append(figures, standardFigures(finished)...)
	}
	for _, figure := range figures {
		for _, name := range []string{figure + ".svg", figure + ".pdf"} {
			recognised[name] = f.isRegular(name)
		}
	}
	return recognised
}

// standardFigures names, without their extensions, the figures that every problem got, though a full page did not link
// to them all.
func standardFigures(m *Manifest) []string {
	var figures []string
	for i, e := range m.Environments {
		prefix := fmt.Sprintf("figures/%d-%s", i+1, Slug(e.Name))
		figures = append(figures, prefix+"-decision-time")
		if len(e.Budgets) > 1 {
			figures = append(figures, prefix+"-reward-by-budget")
		}

		subjects := []string{"regret", "average-reward", "rolling-reward", "visits", "intervals"}
		if e.Headcount != nil {
			subjects = append(subjects, Slug(e.Headcount.Title))
		}
		if e.Kinds() > 1 {
			subjects = append(subjects, "spending")
		}
		for _, budget := range e.Budgets {
			for _, subject := range subjects {
				figures = append(figures, fmt.Sprintf("%s-budget-%d-%s", prefix, budget, subject))
			}
		}
	}
	if len(m.Problems()) > 1 {
		figures = append(figures, "figures/0-overview")
	}
	return figures
}
