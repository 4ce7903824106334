package spec

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"cobrah/internal/fault"
	"cobrah/internal/limit"
)

// Budget is what a round's plays may cost: a whole number, or a share of the number of arms.
// With the one play, at cost 1, that is a number of arms.
type Budget struct {
	Place fault.Place
	count int
	share *big.Rat
}

// At returns the budget for a number of arms whose actions have these costs, rest first.
// A share is rounded down, to at least the cheapest play.
func (b Budget) At(arms int, costs []int) (int, error) {
	cheapest := slices.Min(costs[1:])
	dearest := slices.Max(costs)
	switch {
	case b.share != nil:
		exact := new(big.Rat).Mul(b.share, big.NewRat(int64(arms), 1))
		floor := new(big.Int).Quo(exact.Num(), exact.Denom())
		return max(cheapest, int(floor.Int64())), nil
	case b.count < cheapest:
		return 0, b.Place.Errorf("budget %d buys no play; the cheapest costs %d", b.count, cheapest)
	case b.count > arms && dearest == 1:
		return 0, b.Place.Errorf("budget %d is above the number of arms; the most is %d", b.count, arms)
	case b.count > arms*dearest:
		return 0, b.Place.Errorf("budget %d is above the cost of the dearest play for all %d arms; the most is %d",
			b.count, arms, arms*dearest)
	}
	return b.count, nil
}

// String writes the budget in one way, so that 5.0% is 5%.
func (b Budget) String() string {
	if b.share == nil {
		return strconv.Itoa(b.count)
	}
	percent := new(big.Rat).Mul(b.share, big.NewRat(100, 1))
	places, _ := percent.FloatPrec()
	return percent.FloatString(places) + "%"
}

// IsShare reports whether the budget is a share of the number of arms.
func (b Budget) IsShare() bool { return b.share != nil }

// Exceeds reports whether the budget is a whole number above a cost.
func (b Budget) Exceeds(cost int) bool { return b.count > cost }

// Budget reads a count, or a share such as 5%.
func (s Scalar) Budget() (Budget, error) {
	if text, isShare := strings.CutSuffix(s.Text, "%"); isShare {
		hundred := big.NewRat(100, 1)
		percent, ok := exact(text)
		if !ok || percent.Sign() <= 0 || percent.Cmp(hundred) > 0 {
			return Budget{}, s.Mustf("a share above 0%% and at most 100%%")
		}
		return Budget{Place: s.Place, share: new(big.Rat).Quo(percent, hundred)}, nil
	}
	if number, ok := exact(s.Text); !ok || !number.IsInt() {
		return Budget{}, s.Mustf("a count such as 20, or a share such as 5%%")
	}
	count, err := s.Int(1, limit.Budget)
	return Budget{Place: s.Place, count: int(count)}, err
}
