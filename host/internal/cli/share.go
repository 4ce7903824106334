package cli

import (
	"errors"
	"strconv"
	"strings"
)

// share is a flag that takes a number from 0 to 1, or a percentage.
type share float64

// parseShare reads 0.2, 0,2 and 20% alike, whatever their size.
func parseShare(text string) (value float64, ok bool) {
	digits, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	digits = strings.Replace(strings.TrimSpace(digits), ",", ".", 1)
	value, err := strconv.ParseFloat(digits, 64)
	if percent {
		value /= 100
	}
	return value, err == nil
}

func (s *share) Set(text string) error {
	value, ok := parseShare(text)
	if !ok || !(value >= 0 && value <= 1) {
		return errors.New("it must be a share from 0 to 1, such as 0.2 or 20%")
	}
	*s = share(value)
	return nil
}

func (s *share) String() string { return strconv.FormatFloat(float64(*s), 'g', -1, 64) }

func (s *share) Type() string { return "share" }
