package bridge

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"cobrah/sdk"
)

// policy is one run of the program.
type policy struct {
	run           *sdk.Run
	program       *program
	number        int       // by which the program knows the run
	answersScores bool      // whether the program knows the call scores
	scores        []float64 // of the last answer to select, if it had any
}

// answer is the answer to any call about a run.
type answer struct {
	Scores, Play list[number]
	Gains        list[list[number]] // by action, then arm
	Report       map[string]number
	Warn         list[string]
}

func newPolicy(program *program, run *sdk.Run, described description) *policy {
	p := &policy{run: run, program: program, number: program.nextRun(), answersScores: described.AnswersScores}
	p.ask("start", p.startRequest(described))
	return p
}

// ask makes a call about this run, and passes on what the answer reports and warns of. An error fails the run.
func (p *policy) ask(call string, request any) answer {
	var reply answer
	possiblePlays := p.run.Arms * (len(p.run.Actions) - 1)
	err := p.program.ask(call, request, possiblePlays, &reply)
	if err != nil {
		p.run.Fail("%v", err)
	}
	for _, name := range slices.Sorted(maps.Keys(reply.Report)) {
		p.run.Report(name, float64(reply.Report[name]))
	}
	for _, warning := range reply.Warn {
		p.run.Warn("%s", warning)
	}
	return reply
}

// askToChoose makes the call select or scores about round t.
func (p *policy) askToChoose(call string, t int) answer { return p.ask(call, p.choiceRequest(call, t)) }

func (p *policy) Observe(round sdk.Round) { p.ask("observe", p.observeRequest(round)) }

func (p *policy) Select(t int) []int {
	reply := p.askToChoose("select", t)
	if reply.Gains != nil {
		p.run.Fail(`the answer to select has gains, so the description needs "chooses_actions": true`)
	}
	if reply.Play == nil && reply.Scores == nil {
		p.run.Fail("the answer to select has neither scores nor play")
	}
	p.scores = p.perArm("scores", reply.Scores)
	if reply.Play == nil {
		return p.run.Top(p.scores)
	}

	var arms []int
	for arm, play := range p.perArm("play", reply.Play) {
		if play != 0 && play != 1 {
			p.run.Fail("value %d of play is %v; it must be 1 for an arm to play, and else 0", arm+1, play)
		}
		if play == 1 {
			arms = append(arms, arm)
		}
	}
	return arms
}

// Scores is called after Select, and only when the user asks to see scores.
func (p *policy) Scores(t int) []float64 {
	if p.scores != nil || !p.answersScores {
		return p.scores
	}
	reply := p.askToChoose("scores", t)
	return p.perArm("scores", reply.Scores)
}

// perArm checks that one of an answer's arrays has a number for each arm. It returns nil if the array is absent.
func (p *policy) perArm(name string, given list[number]) []float64 {
	if given == nil {
		return nil
	}
	if len(given) != p.run.Arms {
		p.run.Fail("%s has %d values for %d arms", name, len(given), p.run.Arms)
	}
	values := make([]float64, len(given))
	for i, value := range given {
		values[i] = float64(value)
		if math.IsNaN(values[i]) {
			p.run.Fail(`value %d of %s is null or NaN; write an infinity as "Inf" or "-Inf"`, i+1, name)
		}
	}
	return values
}

// chooser is one run of a program that chooses among several kinds of play.
type chooser struct {
	*policy
	gains [][]float64 // of the last answer to select, if it had any
}

func (c *chooser) Choose(t int) sdk.Choice {
	reply := c.askToChoose("select", t)
	c.gains = c.checkedGains(reply)
	if reply.Play == nil && c.gains == nil {
		c.run.Fail("the answer to select has neither gains nor play")
	}
	if reply.Play == nil {
		return c.run.Best(c.gains)
	}

	var choice sdk.Choice
	for arm, play := range c.perArm("play", reply.Play) {
		action := int(play)
		if float64(action) != play || action < 0 || action >= len(c.run.Actions) {
			c.run.Fail("value %d of play is %v; it must be an action's number: %s", arm+1, play, c.listActions())
		}
		if action > 0 {
			choice.Arms = append(choice.Arms, arm)
			choice.Actions = append(choice.Actions, action)
		}
	}
	return choice
}

// Gains is called after Choose, and only when the user asks to see scores.
func (c *chooser) Gains(t int) [][]float64 {
	if c.gains != nil || !c.answersScores {
		return c.gains
	}
	return c.checkedGains(c.askToChoose("scores", t))
}

// checkedGains returns an answer's gains by action and arm, or nil if it has none.
func (c *chooser) checkedGains(reply answer) [][]float64 {
	if reply.Scores != nil {
		c.run.Fail("a policy that chooses actions answers with gains, and not with scores")
	}
	if reply.Gains == nil {
		return nil
	}
	if len(reply.Gains) != len(c.run.Actions) {
		c.run.Fail("gains has values for %d actions, but these are %s", len(reply.Gains), c.listActions())
	}

	gains := make([][]float64, len(reply.Gains))
	for number, action := range c.run.Actions {
		gains[number] = c.perArm("gains for "+action.Name, reply.Gains[number])
		if number > 0 && gains[number] == nil {
			c.run.Fail("the gains of %s are missing", action.Name)
		}
	}
	if slices.ContainsFunc(gains[0], func(gain float64) bool { return gain != 0 }) {
		c.run.Fail("the gains of rest must be null or all 0, since a gain is what a play adds to rest")
	}
	return gains
}

func (c *chooser) listActions() string {
	var items []string
	for number, action := range c.run.Actions {
		items = append(items, fmt.Sprintf("%d (%s)", number, action.Name))
	}
	return strings.Join(items, ", ")
}
