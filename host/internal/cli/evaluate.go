package cli

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"cobrah/host/internal/cohort/evaluate"
	"cobrah/host/internal/cohort/logfile"
	"cobrah/host/internal/cohort/replay"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// restsOnADraw goes with every result.
const restsOnADraw = "Every figure rests on a real draw: contacts chosen at random, with the probabilities given.\n" +
	"No check of a log can prove that. If staff chose whom to contact, these are not effects."

type evaluateFlags struct {
	replayFlags
	probability, cluster, drawn, picture string
	policies, lists                      []string
	after, ahead                         int
	compare                              bool
}

func evaluateCommand() *cobra.Command {
	var f evaluateFlags
	f.onlyRows = true
	const short = "Judge policies' lists on a log whose contacts were drawn at random"
	cmd := &cobra.Command{
		Use:   "evaluate LOG --probability P|COLUMN --budget C",
		Short: short,
		Long:  short + ".\nThe log is a file, a folder of sheets, or - for standard input.\n\n" + f.meaning("outcome"),
		Example: "  cobrah evaluate trial.csv --probability 0.3 --budget 30\n" +
			"  cobrah evaluate sheets --probability probability --drawn drawn --list listed --compare --ahead 2\n" +
			"  cobrah evaluate trial.csv --probability 0.3 --budget 10% --policy adaptive --policy round-robin\n" +
			"  cobrah evaluate trial.csv --probability 0.3 --budget 5%,10%,20% --picture budgets.svg\n" +
			"  cobrah evaluate trial.csv --costs text=1,call=4 --probability text=0.2,call=0.1 --budget 60",
		Args: cobra.ExactArgs(1),
		RunE: withLauncher(f.run),
	}
	f.register(cmd)
	flags := cmd.Flags()
	flags.Lookup("budget").Usage = "the size of a list, or with --costs its cost, `C`: " +
		"a count or a share, or several, such as 5%,10%,20%; --list alone needs none"
	flags.StringVar(&f.probability, "probability", "",
		"each row's probability of being drawn, `P|COLUMN`: one number for all, or the column that has it; "+
			"with --costs that is the probability of each kind, or give each its own, as text=0.15,call=COLUMN")
	flags.StringVar(&f.drawn, "drawn", "",
		"the `COLUMN` that says whom the draw chose, where contacts failed or staff added some")
	flags.IntVar(&f.after, "after", 0, "judge the periods after the first `N`, from which policies only learn")
	flags.IntVar(&f.ahead, "ahead", 0, "sum the outcomes of a contact's period and the next `N`")
	flags.StringArrayVar(&f.policies, "policy", nil,
		"an installed policy or a command, `NAME`; give it once for each (default "+replay.ModelFreePolicy+")")
	flags.StringArrayVar(&f.lists, "list", nil, "also judge the list that this `COLUMN` of the log records")
	flags.BoolVar(&f.compare, "compare", false, "add each list's lead over contacting anyone, with its interval")
	flags.StringVar(&f.cluster, "cluster", "",
		"the `COLUMN` of the log or the roster whose groups, such as villages, were drawn whole")
	flags.StringVar(&f.picture, "picture", "",
		"draw the effect against the size of the list in `FILE`: .svg, .pdf or .png")
	_ = cmd.MarkFlagRequired("probability")
	groupFlags(cmd, append([]flagGroup{
		{"Say how contacts were drawn", "probability drawn cluster"},
		{"Say what to judge", "budget policy list compare ahead after picture"},
	}, replayGroups...))
	return cmd
}

// meaning says what an effect is. measure is what it adds to.
func (f *evaluateFlags) meaning(measure string) string {
	cause := "a contact"
	if f.drawn != "" {
		cause = "being drawn"
	}
	text := fmt.Sprintf("An effect is what %s added to the %s within its own period, among those listed.\n"+
		"It says nothing of the long run, in which people may tire of contacts or build a habit.", cause, measure)
	if f.ahead > 0 {
		text = fmt.Sprintf("An effect is what %s added to the %s over its own period and the next %d, among those "+
			"listed.\nThat includes any change that it made to their later contacts.", cause, measure, f.ahead)
	}
	if f.drawn != "" {
		text += "\neffect_if_reached is what a contact added for those who got one because they were drawn."
	}
	return text
}

func (f *evaluateFlags) run(ctx context.Context, launcher *launch.Launcher, args []string) error {
	if err := f.parse(); err != nil {
		return err
	}
	if err := f.checkPicture(); err != nil {
		return err
	}
	budgets, err := f.parseBudgets()
	if err != nil {
		return err
	}
	trial, r, err := f.openTrial(args[0])
	if err != nil {
		return err
	}
	sizes, err := sizesOf(budgets, r)
	if err != nil {
		return err
	}
	trial.Prepare(ctx, &r, f.arms)

	results := evaluate.Results{
		Kinds:         r.Log.Kinds,
		Everyone:      trial.JudgeEveryone(),
		Only:          r.Only,
		People:        len(r.People),
		Budgets:       sizes,
		ShowBudgets:   len(budgets) > 1,
		ShowIfReached: f.drawn != "",
		ShowLead:      f.compare,
	}
	canJudge := trial.CanJudgeLists()
	for _, list := range r.Log.Lists[:len(f.lists)] {
		effect, budget := trial.JudgeRecorded(list)
		results.Recorded = append(results.Recorded, evaluate.Recorded{Name: list.Name, Effect: effect, Budget: budget})
	}
	sayRemarks(&r.Log.Remarks)
	for _, policy := range f.distinctPolicies() {
		effects := slices.Repeat([]evaluate.Effect{evaluate.Unjudged}, len(sizes))
		if canJudge {
			effects, err = f.judge(ctx, launcher, trial, r, policy, sizes)
		}
		if err != nil {
			return err
		}
		results.Policies = append(results.Policies, evaluate.Policy{Name: policy, Effects: effects})
	}

	if canJudge {
		f.explain(results, trial)
	}
	if r.Log.Kinds.Named() {
		say("Compare the rows by per_cost, which is the effect for each unit spent.")
	}
	say(restsOnADraw)
	for _, list := range results.Recorded {
		say("%s", list.Verdict(f.compare))
	}
	if _, err := os.Stdout.Write(table.CSV(results.Rows())); err != nil {
		return err
	}
	return f.draw(results, trial)
}

// explain says which lists were judged, and what the columns mean.
func (f *evaluateFlags) explain(results evaluate.Results, trial *evaluate.Trial) {
	if results.Policies != nil {
		say("Judged lists %s %s, each made from earlier periods alone.", results.BudgetsInWords(), trial.Span())
	}
	if f.lists != nil {
		say("Judged the lists in %s %s. Each must have been made before its period's draw.",
			wording.And(f.lists), trial.Span())
	}
	say("%s", f.meaning(trial.Measure()))
	if f.compare {
		say("lead is a list's effect, less that of giving the same contacts to anyone.")
	}
}

// openTrial reads the files, and checks that the log was drawn as the flags say.
func (f *evaluateFlags) openTrial(path string) (*evaluate.Trial, replay.Replay, error) {
	propensities, err := f.parseProbability()
	if err != nil {
		return nil, replay.Replay{}, err
	}
	if err := f.askForLists(); err != nil {
		return nil, replay.Replay{}, err
	}
	cluster := strings.TrimSpace(f.cluster)
	if cluster != "" {
		f.alsoRead("--cluster", cluster)
	}
	r, err := f.open(path)
	if err != nil {
		return nil, r, err
	}

	design := evaluate.Design{
		Propensities: propensities,
		Cluster:      cluster,
		After:        f.after,
		Ahead:        f.ahead,
		Recorded:     r.Log.Lists[:len(f.lists)],
	}
	if f.drawn != "" {
		design.Drawn = &r.Log.Lists[len(f.lists)]
	}
	trial, err := evaluate.Open(r.Log, design)
	sayRemarks(&r.Log.Remarks)
	return trial, r, err
}

// askForLists asks for the log's columns that record lists, and after them for that of the draw.
func (f *evaluateFlags) askForLists() error {
	onlyKind, err := f.parseAction()
	if err != nil {
		return err
	}
	if f.format.Kinds.Count() == 1 {
		onlyKind = 1
	}

	f.lists = distinct(f.lists)
	for _, name := range f.lists {
		switch {
		case table.HasName([]string{"", f.drawn, f.format.Columns.Played, f.format.Columns.Outcome}, name):
			return fault.Inputf("--list is %q; it must be a column that was settled before the draw", name)
		case name == "everyone" || slices.Contains(f.distinctPolicies(), name):
			return fault.Inputf("--list is %s, and so is another row of the result; rename the column", name)
		}
		f.format.Lists = append(f.format.Lists, logfile.ListColumn{Flag: "--list", Name: name, Action: onlyKind})
	}
	if f.drawn != "" {
		drawn := logfile.ListColumn{Flag: "--drawn", Name: f.drawn, IsDraw: true}
		if f.format.Kinds.Count() == 1 {
			drawn.Action = 1
		}
		f.format.Lists = append(f.format.Lists, drawn)
	}
	return nil
}

// judge replays the log to a policy once for each size, as a short list need not be the top of a long one.
func (f *evaluateFlags) judge(
	ctx context.Context, launcher *launch.Launcher, trial *evaluate.Trial, r replay.Replay, policy string, sizes []int,
) ([]evaluate.Effect, error) {
	effects := make([]evaluate.Effect, len(sizes))
	err := f.ask(r, policy, func(r replay.Replay, printed *launch.Log) (err error) {
		for i, size := range sizes {
			r.Budget = size
			effects[i], err = trial.Judge(ctx, r, launcher, printed)
			if err != nil {
				return err
			}
			name := policy
			if len(sizes) > 1 {
				name = fmt.Sprintf("%s with the budget %d", policy, size)
			}
			trial.Remark(name, effects[i])
		}
		r.Log.Notes = distinct(r.Log.Notes)
		r.Log.Warnings = distinct(r.Log.Warnings)
		return nil
	})
	return effects, err
}

func (f *evaluateFlags) parseBudgets() ([]spec.Budget, error) {
	switch {
	case f.distinctPolicies() == nil:
		return nil, nil
	case f.budget == "":
		return nil, fault.Inputf("--budget is required, as a policy's lists need a size")
	}
	texts := strings.Split(f.budget, ",")
	var budgets []spec.Budget
	for _, text := range texts {
		text = strings.TrimSpace(text)
		budget, err := spec.Scalar{Place: fault.Place{File: "--budget"}, Name: "the budget", Text: text}.Budget()
		if err != nil {
			return nil, err
		}
		budgets = append(budgets, budget)
	}

	// Neither 2,5% nor 1,000 may pass for two budgets.
	shares := strings.Count(f.budget, "%")
	if shares > 0 && shares < len(texts) {
		return nil, fault.Inputf("--budget is %q; give only counts, as 20,50, or only shares, as 2.5%%,5%%", f.budget)
	}
	if thousands.MatchString(f.budget) {
		return nil, fault.Inputf("--budget is %q; a comma parts two budgets, so write one number without it, "+
			"or put a space after it", f.budget)
	}
	return budgets, nil
}

// thousands matches what may be one number with a separator, such as 1,500.
var thousands = regexp.MustCompile(`^\d,\d{3}$|,0\d\d\b`)

// sizesOf returns the distinct costs that budgets come to, from the least.
func sizesOf(budgets []spec.Budget, r replay.Replay) ([]int, error) {
	var sizes []int
	for _, budget := range budgets {
		size, err := r.BudgetFor(budget, len(r.People))
		if err != nil {
			return nil, err
		}
		sizes = append(sizes, size)
	}
	slices.Sort(sizes)
	return slices.Compact(sizes), nil
}

// distinctPolicies returns none if only the lists that the log records are to be judged.
func (f *evaluateFlags) distinctPolicies() []string {
	if f.policies == nil && (f.budget != "" || f.lists == nil) {
		return []string{replay.ModelFreePolicy}
	}
	return distinct(f.policies)
}

// distinct keeps the first of each text.
func distinct(texts []string) (firsts []string) {
	for _, text := range texts {
		if !slices.Contains(firsts, text) {
			firsts = append(firsts, text)
		}
	}
	return firsts
}

// parseProbability returns the propensity for each kind of contact, and asks for the log's columns that hold any.
func (f *evaluateFlags) parseProbability() ([]evaluate.Propensity, error) {
	texts, err := f.probabilityOfEachKind()
	if err != nil {
		return nil, err
	}

	var propensities []evaluate.Propensity
	sum := 0.0
	for _, text := range texts {
		fixed, isNumber := parseShare(text)
		switch {
		case isNumber && fixed > 0 && fixed < 1:
			propensities = append(propensities, evaluate.Propensity{Fixed: fixed})
			sum += fixed
		case !isNumber && text != "":
			propensities = append(propensities, evaluate.Propensity{Column: f.readPropensitiesFrom(text)})
		default:
			return nil, fault.Inputf("--probability is %q; it must be above 0 and below 1, "+
				"as a certain choice cannot show what the other would have brought", f.probability)
		}
	}
	if len(texts) > 1 && evaluate.LeavesNoRest(sum) {
		return nil, fault.Inputf("--probability is %q, so the probabilities of the %d kinds of contact come to %.6g; "+
			"they must come to less than 1, as an effect needs people who were not contacted. "+
			"One number is the probability of each kind",
			f.probability, len(texts), sum)
	}
	return propensities, nil
}

// readPropensitiesFrom returns a column's number among those that have propensities. Kinds may share one.
func (f *evaluateFlags) readPropensitiesFrom(column string) int {
	number := slices.IndexFunc(f.format.Probabilities, func(other string) bool { return table.SameName(other, column) })
	if number >= 0 {
		return number
	}
	f.format.Probabilities = append(f.format.Probabilities, column)
	return len(f.format.Probabilities) - 1
}

// probabilityOfEachKind parts text=0.15,call=COLUMN. A number or a column alone is for each kind.
func (f *evaluateFlags) probabilityOfEachKind() ([]string, error) {
	kinds := f.format.Kinds
	if !kinds.Named() || !strings.Contains(f.probability, "=") {
		return slices.Repeat([]string{f.probability}, kinds.Count()), nil
	}

	texts := make([]string, kinds.Count())
	for pair := range strings.SplitSeq(f.probability, ",") {
		name, text, _ := strings.Cut(pair, "=")
		text = strings.TrimSpace(text)
		action, found := logfile.FindKind(kinds, name)
		switch {
		case text == "":
			return nil, fault.Inputf("--probability: %q must be KIND=P or KIND=COLUMN. A comma parts two kinds, "+
				"so write a number with a point", pair)
		case !found:
			return nil, fault.Inputf("--probability: %s", fault.Unknown("kind of contact", name, kinds.Names()))
		case texts[action-1] != "":
			return nil, fault.Inputf("--probability has %q twice", kinds.Name(action))
		}
		texts[action-1] = text
	}
	if i := slices.Index(texts, ""); i >= 0 {
		return nil, fault.Inputf("--probability has no probability for %q; every kind of contact in --costs needs one",
			kinds[i].Name)
	}
	return texts, nil
}
