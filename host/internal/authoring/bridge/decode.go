package bridge

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// decodeAnswer reads the answer to a call. One of the form {"error": TEXT} becomes an error.
func decodeAnswer(call string, line []byte, answer any) error {
	var failure struct{ Error *string }
	err := json.Unmarshal(line, &failure)
	if err == nil && failure.Error != nil {
		return errors.New(*failure.Error)
	}

	err = decodeStrictly(line, answer)
	if err != nil {
		return fmt.Errorf("the answer to %s is wrong (%w): %.200s", call, err, line)
	}
	return nil
}

// decodeStrictly refuses an unknown field, which is most likely a slip.
func decodeStrictly(data []byte, value any) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	return decoder.Decode(value)
}

// list is an array, or one value on its own, which is how R and MATLAB write an array of one.
type list[T any] []T

func (l *list[T]) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	if data[0] != '[' {
		data = slices.Concat([]byte("["), data, []byte("]"))
	}
	return json.Unmarshal(data, (*[]T)(l))
}

// number is also true, false, "Inf" or "-Inf". null, which some encoders make of all that is not finite, is NaN.
type number float64

func (n *number) UnmarshalJSON(data []byte) error {
	text := strings.Trim(string(data), `"`)
	switch text {
	case "true":
		*n = 1
	case "false":
		*n = 0
	case "null", "NA":
		*n = number(math.NaN())
	default:
		value, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return err
		}
		*n = number(value)
	}
	return nil
}
