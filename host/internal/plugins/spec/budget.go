package spec

import (
	"math/big"
	"strings"

	"cobrah/internal/fault"
	"cobrah/internal/limit"
)

// Budget is a count of arms, or a share of them.
type Budget struct {
	Place fault.Place
	count int
	share *big.Rat
}

// Of returns the budget for a number of arms. A share is rounded down, to at least 1.
func (b Budget) Of(arms int) (int, error) {
	if b.share != nil {
		exact := new(big.Rat).Mul(b.share, big.NewRat(int64(arms), 1))
		floor := new(big.Int).Quo(exact.Num(), exact.Denom())
		return max(1, int(floor.Int64())), nil
	}
	if b.count > arms {
		return 0, b.Place.Errorf("budget %d is above the number of arms; the most is %d", b.count, arms)
	}
	return b.count, nil
}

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
	count, err := s.Int(1, limit.Arms)
	return Budget{Place: s.Place, count: int(count)}, err
}
