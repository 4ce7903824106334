package baseline

import (
	"testing"

	"cobrah/sdk"
)

func TestOnlyAToldRangeScales(t *testing.T) {
	told := NewUnitScale(&sdk.Run{OutcomeRange: &sdk.Range{Min: -100, Max: 300}})
	if got := told.Of(0); got != 0.25 || told.warned {
		t.Errorf("0 of −100 to 300 is %v", got)
	}
	untold := NewUnitScale(&sdk.Run{})
	if got := untold.Of(1); got != 1 || untold.warned {
		t.Errorf("1 is %v, or is warned of", got)
	}
	if got := untold.Of(300); got != 300 || !untold.warned {
		t.Errorf("300 is %v, or is not warned of", got)
	}
}
