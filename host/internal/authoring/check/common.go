package check

import (
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
)

// This file has what the checks of policies and of environments share.

// firstBatch is the replications that later runs are compared with.
var firstBatch = []int{1, 2, 3}

// agreeFunc runs some of firstBatch again, and fails if they differ. Its error ends with how they were run.
type agreeFunc func(replications []int, how string) error

func (agree agreeFunc) inSecondProcess() error { return agree(firstBatch, "in a second process") }

// whenAlone tries the last of the batch and the first: state that they share can leak either way.
func (agree agreeFunc) whenAlone() error {
	if err := agree([]int{3}, "when run alone"); err != nil {
		return err
	}
	return agree([]int{1}, "when run alone")
}

func largeMessagesCheck(run func() error) check {
	return check{
		sentence: "It takes large messages, and ignores fields that it does not know.",
		mend:     "raise the gRPC server's limit on received messages from 4 MiB to 2 GiB.",
		run:      run,
	}
}

// largeBytes is well past gRPC's default limit of 4 MiB.
const largeBytes = 20 << 20

// enlarge pads a message with a field that no version will define.
func enlarge(message proto.Message) {
	field := protowire.AppendTag(nil, protowire.MaxValidNumber, protowire.BytesType)
	field = protowire.AppendBytes(field, make([]byte, largeBytes))
	message.ProtoReflect().SetUnknown(field)
}

// unchanged stands in for enlarge in the other checks.
func unchanged(proto.Message) {}
