package session

import (
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Source is where the rounds of a batch come from: an [Environment] that simulates them, or a log that has them.
type Source interface {
	// Opening returns what is known before round 1, such as its contexts and who is unavailable in it.
	Opening() *pb.SimulateResponse
	// Step plays a round. It returns the round's feedback, and what is known before the next round.
	// The response is valid until the next call.
	Step(*pb.Step) (*pb.SimulateResponse, error)
}

// Player chooses the plays of a turn: [Policy.Turn], a Gymnasium agent, or a rule of the host's own.
// Its plays are valid, within the budget and in rising order; [Policy.Turn] and [Environment.Admit] see to that
// for plays from outside the host. An answer without plays leaves the choice to the source's oracle.
type Player func(*pb.Turn) (*pb.PlayResponse, error)

// Round is the messages of one round of a batch. They are valid until the next round.
type Round struct {
	Turn   *pb.Turn // what the player was told; a source may have overwritten its feedback since
	Answer *pb.PlayResponse
	Result *pb.SimulateResponse
}

// Loop plays the rounds of a batch. It is the one place where the host makes a turn.
type Loop struct {
	Source Source
	Player Player
	Rounds int
	// ObserveOnly is the number of rounds at the start in which the player only takes in the feedback.
	// The source is given the plays that it answers with all the same, as those of a history.
	ObserveOnly int
	// ScoresFrom is the first round in which the player is asked for scores, or 0 if it never is.
	ScoresFrom int
	// AfterRound, if set, is called after each round. An error from it ends the loop.
	AfterRound func(Round) error
}

// Run plays until the last round or the first error.
func (l Loop) Run() error {
	turn := wire.NextTurn(l.Source.Opening())
	turn.Feedback = nil // no round has been played, and nothing has checked what an opening has here
	for round := 1; round <= l.Rounds; round++ {
		turn.Round = uint32(round)
		turn.ObserveOnly = round <= l.ObserveOnly
		turn.WantScores = l.ScoresFrom > 0 && round >= l.ScoresFrom
		answer, err := l.Player(turn)
		if err != nil {
			return err
		}
		result, err := l.Source.Step(&pb.Step{Round: turn.Round, Played: answer.Chosen})
		if err != nil {
			return err
		}
		if l.AfterRound != nil {
			if err := l.AfterRound(Round{Turn: turn, Answer: answer, Result: result}); err != nil {
				return err
			}
		}
		turn = wire.NextTurn(result)
	}
	return nil
}
