package bridge

import (
	"fmt"
	"slices"
	"strings"

	"cobrah/sdk"
)

// chooser is one run of a program that chooses among several kinds of play.
type chooser struct {
	*policy
	gains [][]float64 // of the last answer to select, if it had any
}

// actions returns a run's actions as start has them.
func actions(run *sdk.Run) (all []map[string]any) {
	for _, action := range run.Actions {
		all = append(all, map[string]any{"name": action.Name, "cost": action.Cost})
	}
	return all
}

func (c *chooser) Choose(t int) sdk.Choice {
	reply := c.ask("select", c.choiceRequest(t))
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
	return c.checkedGains(c.ask("scores", c.choiceRequest(t)))
}

// checkedGains returns nil if the answer has none.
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
