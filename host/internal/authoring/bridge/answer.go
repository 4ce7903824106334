package bridge

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A line may have baseLineBytes, and lineBytesPerPlay more for each arm and kind of play. A number with all its digits
// takes 25 bytes, and an answer has at most two for each. The base is far more than a description or a print needs.
const (
	baseLineBytes    = 16 << 20
	lineBytesPerPlay = 64
)

// lineLimit returns the most bytes that a line may have in a run with so many possible plays.
func lineLimit(plays int) int {
	return baseLineBytes + lineBytesPerPlay*plays
}

// silence is how long a program must print nothing before it is taken to be waiting for its next request.
// It is empirical: far more than lies between two prints, and far less than the host's default timeout.
const silence = 3 * time.Second

var errLineTooLong = errors.New("the line is too long")

// answerReader tells a program's answers from its prints, which share its standard output.
type answerReader struct {
	pipe     *os.File
	lines    *bufio.Reader
	log      io.Writer
	silence  time.Duration
	isAnswer func([]byte) bool // to any call of the program's role
}

func newAnswerReader(pipe *os.File, log io.Writer, isAnswer func([]byte) bool) *answerReader {
	return &answerReader{pipe: pipe, lines: bufio.NewReader(pipe), log: log, silence: silence, isAnswer: isAnswer}
}

// next returns the next line that starts with {. The lines before it are prints, and go to the log.
//
// A print without a line break joins the answer that follows it, and both sides would then wait for ever. So if the
// program falls silent after a print that ends in an answer, next returns a *joinedAnswer.
func (r *answerReader) next(limit int) ([]byte, error) {
	for {
		line, err := r.readLine(limit)
		text := bytes.TrimSpace(line)
		if bytes.HasPrefix(text, []byte("{")) {
			return text, nil
		}
		if len(text) > 0 {
			_, _ = r.log.Write(line)
		}
		if err != nil {
			return nil, err
		}

		start := trailingAnswer(text, r.isAnswer)
		if start > 0 && r.fallsSilent() {
			return nil, &joinedAnswer{print: text[:start], answer: text[start:]}
		}
	}
}

// readLine returns a line with its line break. The last may have none, and comes with io.EOF.
func (r *answerReader) readLine(limit int) ([]byte, error) {
	var line []byte
	for {
		part, err := r.lines.ReadSlice('\n')
		if len(line)+len(part) > limit {
			return nil, errLineTooLong
		}
		line = append(line, part...)
		if !errors.Is(err, bufio.ErrBufferFull) {
			return line, err
		}
	}
}

// fallsSilent waits for more output, and reports whether none came. It is false where pipes have no deadlines.
func (r *answerReader) fallsSilent() bool {
	err := r.pipe.SetReadDeadline(time.Now().Add(r.silence))
	if err != nil {
		return false
	}
	_, err = r.lines.Peek(1)
	_ = r.pipe.SetReadDeadline(time.Time{})
	return errors.Is(err, os.ErrDeadlineExceeded)
}

// joinedAnswer is an answer that stands behind a print, on one line.
type joinedAnswer struct {
	print, answer []byte
}

func (j *joinedAnswer) Error() string {
	return fmt.Sprintf("it stands behind the print %.100q; end each print with a line break", j.print)
}

// mostBraces bounds the search for an answer in a print, which parses the rest of the line at each brace.
const mostBraces = 100

// trailingAnswer returns where the answer starts that a line ends in, or -1 if it ends in none.
func trailingAnswer(line []byte, isAnswer func([]byte) bool) int {
	if !bytes.HasSuffix(line, []byte("}")) {
		return -1
	}
	start := 0
	for range mostBraces {
		distance := bytes.IndexByte(line[start:], '{')
		if distance < 0 {
			break
		}
		start += distance
		if isAnswer(line[start:]) {
			return start
		}
		start++
	}
	return -1
}

// fits reports whether data is one value of the type T, and nothing more.
func fits[T any](data []byte) bool {
	return json.Valid(data) && decodeStrictly(data, new(T)) == nil
}

// failure is the answer to a call that has failed.
type failure struct{ Error *string }

// programError is the text of a failure.
type programError string

func (e programError) Error() string { return string(e) }

// decodeAnswer reads the answer to a call. One of the form {"error": TEXT} becomes an error.
func decodeAnswer(call string, line []byte, answer any) error {
	var failed failure
	err := json.Unmarshal(line, &failed)
	if err == nil && failed.Error != nil {
		return programError(*failed.Error)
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

// strict refuses unknown fields within a list too, which would pass them.
type strict[T any] struct{ value T }

func (s *strict[T]) UnmarshalJSON(data []byte) error { return decodeStrictly(data, &s.value) }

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
