package bridge

import (
	"fmt"
	"testing"
)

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
