package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"google.golang.org/protobuf/encoding/protojson"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

type policy struct {
	pb.UnimplementedPolicyServiceServer
}

func (policy) Describe(
	context.Context, *pb.PolicyServiceDescribeRequest,
) (*pb.PolicyServiceDescribeResponse, error) {
	if fault == "nameless" {
		return &pb.PolicyServiceDescribeResponse{}, nil
	}
	victim := &pb.Option{
		Name:         "victim",
		Help:         "the seed of the only run to break",
		DefaultValue: &pb.Value{Kind: &pb.Value_Text{}},
	}
	return &pb.PolicyServiceDescribeResponse{
		About:          &pb.About{Name: "rascal", Options: []*pb.Option{victim}},
		ChoosesActions: fault == "overspends",
		Trains:         strings.HasPrefix(fault, "train-"),
	}, nil
}

// faultRound is when a fault strikes.
const faultRound = 7

// shared is a generator that all runs draw from, as they must not.
var shared = rand.New(rand.NewPCG(1, 1))

func (policy) Play(stream pb.PolicyService_PlayServer) error {
	var start *pb.PolicyStart
	for {
		request, err := stream.Recv()
		if err != nil {
			return err
		}
		if fault == "spy" {
			fmt.Println(protojson.MarshalOptions{}.Format(request))
		}
		response := &pb.PlayResponse{}
		if turn := request.GetTurn(); turn != nil {
			response = takeTurn(start, turn)
		} else {
			start = request.GetStart()
		}
		if err := stream.Send(response); err != nil {
			return err
		}
	}
}

func takeTurn(start *pb.PolicyStart, turn *pb.Turn) *pb.PlayResponse {
	switch {
	case fault == "needs-select" && turn.ObserveOnly:
		return &pb.PlayResponse{Failure: &pb.Failure{Message: "observe came before select"}}
	case fault == "follows-states":
		return followStates(start, turn.Feedback)
	case turn.ObserveOnly:
		return &pb.PlayResponse{}
	default:
		return choose(start, int(turn.Round))
	}
}

func choose(start *pb.PolicyStart, round int) *pb.PlayResponse {
	response := &pb.PlayResponse{Chosen: &pb.ArmSets{}}
	victim := start.Options["victim"].GetText()
	for i, run := range start.Runs {
		set := inTurn(round, int(start.Setting.Arms), int(start.Budget))
		isVictim := victim == "" || victim == strconv.FormatUint(run.Seed, 10)
		if round == faultRound && isVictim {
			breakProcess()
			set = breakAnswer(response, start, i, set)
		}
		wire.Add(response.Chosen, set)
	}
	if fault == "overspends" && round == faultRound {
		response.Chosen.Actions = slices.Repeat([]uint32{2}, len(response.Chosen.Arms))
	}
	return response
}

// inTurn returns the round's stretch of arms.
func inTurn(round, arms, budget int) []int {
	first := round * budget
	switch fault {
	case "unseeded":
		first = rand.IntN(arms)
	case "shared-state":
		first = shared.IntN(arms)
	case "slow":
		time.Sleep(100 * time.Millisecond)
	}
	var set []int
	for j := range budget {
		set = append(set, (first+j)%arms)
	}
	return set
}

// breakProcess is the faults that crash, hang or make noise.
func breakProcess() {
	switch fault {
	case "crashes":
		fmt.Println("last words")
		os.Exit(3)
	case "crashes-with-child":
		child := exec.Command("sleep", "3600")
		child.Stdout = os.Stdout
		_ = child.Start()
		os.Exit(3)
	case "hangs":
		fmt.Println("stuck")
		hang()
	case "freezes":
		fmt.Println("stuck")
		_ = exec.Command("sh", "-c", "kill -STOP $PPID").Run()
		hang()
	case "stops-host":
		const pauseHost = "kill -STOP $0; sleep 4; kill -CONT $0; sleep 0.1"
		_ = exec.Command("sh", "-c", pauseHost, strconv.Itoa(os.Getppid())).Run()
	case "exhausts-memory":
		fmt.Println(len(make([]byte, 1<<47)))
	case "is-killed":
		_ = exec.Command("sh", "-c", "kill -KILL $PPID").Run()
		hang()
	case "chatters":
		fmt.Println(strings.Repeat("x", 20<<20), "done talking")
	case "floods":
		for {
			fmt.Print(strings.Repeat("flood ", 1000))
		}
	}
}

// breakAnswer is the faults that spoil the answer for run i. It returns that run's choice.
func breakAnswer(response *pb.PlayResponse, start *pb.PolicyStart, i int, set []int) []int {
	arms := int(start.Setting.Arms)
	switch {
	case fault == "reports":
		response.Failure = &pb.Failure{Run: uint32(i), Message: "I give up", Trace: "at policy.f90:12"}
	case fault == "out-of-range":
		set[0] = arms
	case fault == "duplicate":
		set[0] = set[1]
	case fault == "over-budget":
		return append(set, (set[len(set)-1]+1)%arms)
	case fault == "nan":
		response.Scores = make([]float64, arms*len(start.Runs))
		response.Scores[i*arms] = math.NaN()
	case fault == "extra-set":
		wire.Add(response.Chosen, set)
	case fault == "one-arm" && arms == 1, fault == "full-budget" && arms > 1 && arms == len(set):
		set[0] = arms
	}
	return set
}
