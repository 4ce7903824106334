//go:build unix

package bridge

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"
)

// shell starts a line of shell as a program. It is taken to be waiting after the given silence.
func shell(t *testing.T, line string, silence time.Duration, log io.Writer) *program {
	p, err := startProgram([]string{"sh", "-c", line}, io.Discard, isPolicyAnswer)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = p.process.Process.Kill()
		_ = p.process.Wait()
	})
	p.answers.silence = silence
	p.answers.log = log
	return p
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("the error is %v; want one with %q", err, part)
	}
}

func TestALineWithoutEndIsRefused(t *testing.T) {
	for _, start := range []string{"", `{"scores":[`} {
		p := shell(t, "printf '"+start+"'; exec cat /dev/zero", time.Hour, io.Discard)
		for range 2 { // the rest of the line is no answer to the next call
			wantError(t, p.ask("select", map[string]any{}, 3, &answer{}), "longer than the limit of 16 MiB")
		}
	}
}

func TestTheLimitLeavesRoomForEveryArm(t *testing.T) {
	const arms = 5_000_000
	if longest := arms * 2 * len("-1.2345678901234567e-300, "); lineLimit(arms) < longest {
		t.Errorf("the limit is %d bytes, and an answer may have %d", lineLimit(arms), longest)
	}
}

func TestADescriptionBehindAPrintIsRead(t *testing.T) {
	const script = `printf 'loading {x}... '; read r; echo '{"name":"p","options":{"name":"a"}}'; read r`
	var log bytes.Buffer
	var described description
	err := shell(t, script, time.Millisecond, &log).ask("describe", map[string]any{}, 0, &described)
	if err != nil || described.Name != "p" || !strings.Contains(log.String(), "loading") {
		t.Errorf("got %+v and %v, with the log %q", described, err, &log)
	}
}

func TestAChoiceBehindAPrintFailsWithTheCause(t *testing.T) {
	p := shell(t, `read r; printf thinking; echo '{"play":[1]}'; read r`, time.Millisecond, io.Discard)
	wantError(t, p.ask("select", map[string]any{}, 1, &answer{}), `behind the print "thinking"; end each print`)
}

func TestAPrintThatEndsLikeAnAnswerIsStillAPrint(t *testing.T) {
	p := shell(t, `read r; echo 'last time: {"play":[0]}'; echo '{"play":[1]}'; read r`, time.Hour, io.Discard)
	var reply answer
	err := p.ask("select", map[string]any{}, 1, &reply)
	if err != nil || len(reply.Play) != 1 || reply.Play[0] != 1 {
		t.Errorf("got %+v and %v", reply, err)
	}
}

func TestTrailingAnswer(t *testing.T) {
	for line, want := range map[string]int{
		`ok {}`:                  3,
		`a{b} {"report":{"":1}}`: 5,
		`50%{"error":"no"}`:      3,
		`got {"call":"select"}`:  -1,
		`{'model': {}}`:          -1,
		`{} and more`:            -1,
	} {
		if got := trailingAnswer([]byte(line), isPolicyAnswer); got != want {
			t.Errorf("in %s an answer starts at %d; want %d", line, got, want)
		}
	}
}

func TestTheProgramIsNotToldThatItIsAPlugin(t *testing.T) {
	t.Setenv("COBRAH_PLUGIN", "cobrah")
	p := shell(t, `read r; echo "{\"name\":\"${COBRAH_PLUGIN-unset}\"}"`, time.Hour, io.Discard)
	var described description
	err := p.ask("describe", map[string]any{}, 0, &described)
	if err != nil || described.Name != "unset" {
		t.Errorf("got %+v and %v", described, err)
	}
}

func TestAnswersOfLooseEncodersAreRead(t *testing.T) {
	for line, want := range map[string]string{
		`{"scores":[1.5,"Inf","-Inf",true,false]}`: "[1.5 +Inf -Inf 1 0]",
		`{"scores":[null,"NA"]}`:                   "[NaN NaN]",
		`{"scores":2}`:                             "[2]",
		`{"scores":null}`:                          "[]",
	} {
		var reply answer
		err := decodeAnswer("select", []byte(line), &reply)
		if got := fmt.Sprint(reply.Scores); err != nil || got != want {
			t.Errorf("%s gives %s and %v; want %s", line, got, err, want)
		}
	}
}

func TestWrongAnswersAreRefused(t *testing.T) {
	for _, line := range []string{`{"error":"no more"}`, `{"score":[1]}`, `{"scores":["high"]}`, `{"scores":[1`} {
		if decodeAnswer("select", []byte(line), &answer{}) == nil {
			t.Errorf("%s is accepted", line)
		}
	}
}

func TestTheBridgeAddsOnlyTheOptionsThatAreMissing(t *testing.T) {
	options := pluginOptions([]option{{Name: "ties", Default: 3.0, Integer: true}})
	if len(options) != 2 || options[0].Default != 3 || options[1].Name != "skip_enrolled" {
		t.Errorf("the options are %+v", options)
	}
}
