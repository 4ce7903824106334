package results

import (
	"fmt"
	"strings"
	"testing"

	"cobrah/internal/wire"
)

func TestArmsAreGroupedByAFeaturesValuesOrACategorysColumns(t *testing.T) {
	groupings := Groupings(wire.Columns(map[string][]float64{
		"age":    {30, 2.5, 30},
		"ward=b": {1, 0, 0}, "ward=a=1": {0, 1, 1},
		"both": {7, 7, 7}, "both=x": {1, 0, 0},
		"gap=x": {1, 0, 1},
		"set=x": {1, 1, 1}, "set=y": {0, 0, 1},
		"half=x": {1, 0.5, 1},
	}))
	for name, want := range map[string]string{
		"age":  "[30 2.5] [0 1 0]",
		"ward": "[a=1 b] [1 0 0]",
		"both": "[7] [0 0 0]",
		"gap":  "arm 1 is in 0",
		"set":  "arm 2 is in 2",
		"half": "half=x is not all 0 and 1",
		"word": `did you mean "ward"?`,
	} {
		grouping, err := FindGrouping(groupings, name)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(GroupNames(grouping), grouping.GroupOf)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s gives %s, want %s", name, got, want)
		}
	}
}

func TestAFeatureWithTooManyValuesIsNotKept(t *testing.T) {
	var values []float64
	for i := range mostValues + 1 {
		values = append(values, float64(i))
	}
	groupings := Groupings(wire.Columns(map[string][]float64{"many": values, "most": values[1:]}))
	if groupings[0].Unusable == "" || groupings[0].GroupOf != nil || len(groupings[1].Values) != mostValues {
		t.Errorf("%q, and %d values", groupings[0].Unusable, len(groupings[1].Values))
	}
}
