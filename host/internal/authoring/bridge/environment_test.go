//go:build unix

package bridge

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"testing"
	"time"

	pb "cobrah/proto/cobrah/v1"
)

// script is an environment's answers. Those left empty are sound for two arms without chains.
type script struct{ inspect, start, step, oracle string }

func (s script) environment(t *testing.T) *environment {
	const loop = `while read -r r; do case $r in
		*'"inspect"'*) echo '%s';; *'"start"'*) echo '%s';; *'"step"'*) echo '%s';; *'"oracle"'*) echo '%s';; *) echo {};;
	esac; done`
	line := fmt.Sprintf(loop, cmp.Or(s.inspect, `{"arms":2}`), cmp.Or(s.start, `{}`),
		cmp.Or(s.step, `{"outcomes":[0,null],"reward":0}`), cmp.Or(s.oracle, `{"play":[1,0]}`))
	return &environment{program: shell(t, line, time.Hour, io.Discard)}
}

func startOf(seeds ...uint64) *pb.EnvironmentStart {
	return &pb.EnvironmentStart{Budget: 1, Horizon: 2, Seeds: seeds}
}

// firstError starts a run, has its oracle play a round, and asks for its bound.
func (s script) firstError(t *testing.T) error {
	e := s.environment(t)
	b, err := e.newBatch(startOf(1))
	if err != nil {
		return err
	}
	if _, _, err := b.runs[0].start(); err != nil {
		return err
	}
	if _, err := b.runs[0].step(1, nil); err != nil {
		return err
	}
	_, err = e.Bound(t.Context(), &pb.BoundRequest{Start: startOf(1)})
	return err
}

func TestAnEnvironmentsWrongAnswersAreRefusedWithTheCause(t *testing.T) {
	withChain := func(chain string) script {
		return script{inspect: `{"arms":2,"states":2}`, start: `{"states":[0,0],"chains":[` + chain + `]}`}
	}
	const rewards = `"rewards":[[0,1],[0,1]]`
	for cause, s := range map[string]script{
		"the answer to bound has no bound":     {},
		"the answer to inspect has no arms":    {inspect: `{}`},
		"the least and the greatest outcome":   {inspect: `{"arms":2,"outcome_range":1}`},
		`unknown field "price"`:                {inspect: `{"arms":2,"actions":[{"price":0}]}`},
		"the answer to start has no states":    {inspect: `{"arms":2,"states":2}`},
		"value 2 of states is 2":               {inspect: `{"arms":2,"states":2}`, start: `{"states":[0,2]}`},
		"has states, so that to inspect needs": {start: `{"states":[0,0]}`},
		"has chains, so that to inspect needs": {start: `{"chains":{` + rewards + `}}`},
		"unavailable has 1 values for 2 arms":  {start: `{"unavailable":[1]}`},
		"the answer to start has 0 chains":     withChain(``),
		`unknown field "transition"`:           withChain(`{` + rewards + `,"transition":[]}`),
		"need an array for each action":        withChain(`{"rewards":[[0,1]]}`),
		"there are 3 states":                   withChain(`{"rewards":[[0,1,2],[0,1,2]]}`),
		"row 2 of rewards has 1 values":        withChain(`{"rewards":[[0,1],[0]]}`),
		"the transitions of play have 1 rows":  withChain(`{` + rewards + `,"transitions":[[[1,0],[0,1]],[[1,0]]]}`),
		"has no play, scores or gains":         {oracle: `{}`},
		"value 1 of play is 2":                 {oracle: `{"play":[2,0]}`},
		"the answer to step has no reward":     {step: `{"outcomes":[0,0]}`},
		"the answer to step has no outcomes":   {step: `{"reward":0}`},
		"outcomes has 1 values for 2 arms":     {step: `{"outcomes":[1],"reward":1}`},
		"value 1 of outcomes is null":          {step: `{"outcomes":[null,0],"reward":0}`},
		"value 2 of observed is 0.5":           {step: `{"outcomes":[0,0],"reward":0,"observed":[1,0.5]}`},
		"has unavailable, so that to start":    {step: `{"outcomes":[0,0],"reward":0,"unavailable":[0,0]}`},
		"with has_outcome_totals every arm":    {inspect: `{"arms":2,"has_outcome_totals":true}`, step: `{"outcomes":[0,null],"reward":0}`},
	} {
		wantError(t, s.firstError(t), cause)
	}
}

func TestRunsTakeOverOnlyTheNumbersOfThoseThatHaveEnded(t *testing.T) {
	e := script{}.environment(t)
	begin := func(seeds ...uint64) (*batch, []int) {
		b, err := e.newBatch(startOf(seeds...))
		if err != nil {
			t.Fatal(err)
		}
		var numbers []int
		for _, run := range b.runs {
			numbers = append(numbers, run.number)
		}
		return b, slices.Sorted(slices.Values(numbers))
	}

	first, _ := begin(1, 2)
	_, second := begin(3)
	e.end(first)
	_, third := begin(4, 5, 6)
	if !slices.Equal(second, []int{3}) || !slices.Equal(third, []int{1, 2, 4}) {
		t.Errorf("the second batch has the numbers %v, and the third %v", second, third)
	}
}

func TestTheLimitLeavesRoomForEveryChain(t *testing.T) {
	const arms, states = 2000, 20
	p, err := script{inspect: fmt.Sprintf(`{"arms":%d,"states":%d}`, arms, states)}.environment(t).inspect(nil)
	longest := arms * 2 * states * (states + 1) * len("1.2345678901234567e-300, ")
	if err != nil || lineLimit(p.answerSize()) < longest {
		t.Errorf("an answer may have %d bytes, which is more than the limit (%v)", longest, err)
	}
}
