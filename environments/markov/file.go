package markov

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"cobrah/internal/formats/markovfile"
	model "cobrah/markov"
)

// fromFile returns the problem of a table of arms. The copies of an arm are named id#1, id#2 and so on.
func fromFile(path string) (problem, error) {
	file, err := markovfile.Read(path, "")
	if err != nil {
		return problem{}, err
	}
	notes := file.All()
	origin := fmt.Sprintf("Every replication uses the arms in %s.", filepath.Base(path))
	p := problem{
		note:     strings.Join(append([]string{origin}, notes...), " "),
		warnings: notes,
	}
	if !slices.Equal(file.Costs, p.costs()) {
		p.actions = numbered(file.Costs...)
	}

	var arms []*model.ActionArm
	var first []int
	for _, entry := range file.Arms {
		arm := &model.ActionArm{Rewards: entry.Rewards, Transitions: entry.Transitions}
		p.states = max(p.states, arm.States())
		for n := range entry.Count {
			id := entry.ID
			if entry.Count > 1 {
				id += "#" + strconv.Itoa(n+1)
			}
			p.ids = append(p.ids, id)
			arms = append(arms, arm)
			first = append(first, entry.Start)
		}
	}
	p.arms = len(arms)
	p.draw = oneByOne(func(_ *rand.Rand, i, _ int) (*model.ActionArm, int) { return arms[i], first[i] })
	return p, nil
}
