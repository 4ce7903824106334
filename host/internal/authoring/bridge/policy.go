package bridge

import (
	"maps"
	"slices"

	"cobrah/sdk"
)

// policy is one run of the program.
type policy struct {
	run           *sdk.Run
	shape         shape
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
	p.shape = shape{arms: run.Arms, actions: run.Actions}
	p.ask("start", p.startRequest(described))
	return p
}

// ask makes a call about this run, and passes on what the answer reports and warns of. An error fails the run.
func (p *policy) ask(call string, request any) answer {
	var reply answer
	possiblePlays := p.run.Arms * (len(p.run.Actions) - 1)
	p.failOn(p.program.ask(call, request, possiblePlays, &reply))
	for _, name := range slices.Sorted(maps.Keys(reply.Report)) {
		p.run.Report(name, float64(reply.Report[name]))
	}
	for _, warning := range reply.Warn {
		p.run.Warn("%s", warning)
	}
	return reply
}

func (p *policy) failOn(err error) {
	if err != nil {
		p.run.Fail("%v", err)
	}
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
	p.scores = p.checkedScores(reply)
	if reply.Play == nil {
		return p.run.Top(p.scores)
	}

	arms, err := p.shape.marked("play", reply.Play)
	p.failOn(err)
	return arms
}

// Scores is called after Select, and only when the user asks to see scores.
func (p *policy) Scores(t int) []float64 {
	if p.scores != nil || !p.answersScores {
		return p.scores
	}
	return p.checkedScores(p.askToChoose("scores", t))
}

// checkedScores returns an answer's scores, or nil if it has none.
func (p *policy) checkedScores(reply answer) []float64 {
	scores, err := p.shape.scores("scores", reply.Scores)
	p.failOn(err)
	return scores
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

	actions, err := c.shape.play(reply.Play)
	c.failOn(err)
	return choiceOf(actions)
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
	gains, err := c.shape.gains(reply.Gains)
	c.failOn(err)
	return gains
}
