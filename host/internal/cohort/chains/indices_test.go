package chains

import (
	"strings"
	"testing"

	"cobrah/internal/formats/markovfile"
)

// Where a play changes no transition, a state's index is the reward that the play adds.
func TestEachStateGetsARowWithItsIndex(t *testing.T) {
	transitions := [][]float64{{0.5, 0.5}, {0.5, 0.5}}
	arm := markovfile.Entry{
		ID:          "=a",
		Rewards:     [2][]float64{{0, 1}, {0.25, 3}},
		Transitions: [2][][]float64{transitions, transitions},
	}
	for seenWhenPlayed, want := range map[bool]string{
		false: "id,state,index\n'=a,0,0.25\n'=a,1,2\n",
		true:  "id,state,rounds,index\n'=a,0,1,1.125\n",
	} {
		var out strings.Builder
		settings := IndexSettings{Discount: 0.9, SeenWhenPlayed: seenWhenPlayed, Notef: t.Errorf}
		err := WriteIndices(t.Context(), &out, []markovfile.Entry{arm}, settings)
		if err != nil || !strings.HasPrefix(out.String(), want) {
			t.Errorf("got %q, %v; want %q", out.String(), err, want)
		}
	}
}
