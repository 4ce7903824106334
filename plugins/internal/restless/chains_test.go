package restless

import (
	"fmt"
	"strings"
	"testing"

	"cobrah/sdk"
)

func TestAModelWithoutItsChainsIsNamed(t *testing.T) {
	for want, chains := range map[string][]*sdk.ActionChain{"gives no chains": nil, "have no transitions": {{}}} {
		t.Run(want, func(t *testing.T) {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Error(got)
				}
			}()
			NewCohort(&sdk.Run{Setting: sdk.Setting{Arms: 1, Model: "markov"}, ActionChains: chains})
		})
	}
}
