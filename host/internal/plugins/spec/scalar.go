package spec

import (
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"cobrah/internal/fault"
)

// Scalar is a value as the user wrote it. The key decides its type, so a name
// such as `no` or `007` stays text.
type Scalar struct {
	Place      fault.Place
	Name, Text string
}

// Mustf complains that the value is not what it must be.
func (s Scalar) Mustf(format string, args ...any) error {
	return s.Place.Errorf("%s is %.60q; it must be "+format, append([]any{s.Name, s.Text}, args...)...)
}

// Bool reads true or false.
func (s Scalar) Bool() (bool, error) {
	switch strings.ToLower(s.Text) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, s.Mustf("true or false")
}

var (
	decimal = regexp.MustCompile(`^[-+]?(\d[\d_]*\.?\d*|\.\d+)([eE][-+]?\d{1,3})?$`)
	// 4.000 is four thousand to many readers.
	grouped = regexp.MustCompile(`^[1-9]\d{0,2}\.000$`)
)

// Longer text is a slip, and exact arithmetic on it would be slow.
const (
	longestNumber = 60
	longestLine   = 1000
)

// exact reads a decimal number without rounding it.
func exact(text string) (*big.Rat, bool) {
	text = strings.TrimSpace(text)
	if len(text) > longestNumber || !decimal.MatchString(text) {
		return nil, false
	}
	return new(big.Rat).SetString(strings.ReplaceAll(text, "_", ""))
}

// Float reads a finite number.
func (s Scalar) Float() (float64, error) {
	if number, ok := exact(s.Text); ok {
		if value, _ := number.Float64(); !math.IsInf(value, 0) {
			return value, nil
		}
	}
	return 0, s.Mustf("a number, such as 0.5")
}

// Int reads a whole number from least to most.
func (s Scalar) Int(least, most int64) (int64, error) {
	number, ok := exact(s.Text)
	switch {
	case !ok || !number.IsInt() || grouped.MatchString(s.Text):
		return 0, s.Mustf("a whole number, with no separators")
	case number.Num().Cmp(big.NewInt(least)) < 0:
		return 0, s.Mustf("at least %d", least)
	case number.Num().Cmp(big.NewInt(most)) > 0:
		return 0, s.Mustf("at most the limit of %d", most)
	}
	return number.Num().Int64(), nil
}

// Duration reads a time above 0.
func (s Scalar) Duration() (time.Duration, error) {
	d, err := time.ParseDuration(strings.ReplaceAll(s.Text, " ", ""))
	if err != nil || d <= 0 {
		return 0, s.Mustf("a time with its unit, such as 500ms, 2s or 10m")
	}
	return d, nil
}

// Line refuses text that cannot stand on one line of a table.
func (s Scalar) Line() (string, error) {
	unprintable := func(r rune) bool { return !strconv.IsGraphic(r) && !unicode.Is(unicode.Cf, r) }
	if strings.TrimSpace(s.Text) == "" || len(s.Text) > longestLine || strings.ContainsFunc(s.Text, unprintable) {
		return "", s.Mustf("one line of text, not empty and at most %d bytes", longestLine)
	}
	return s.Text, nil
}
