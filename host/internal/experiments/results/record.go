package results

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"slices"

	"google.golang.org/protobuf/proto"

	"cobrah/host/internal/experiments/results/recordpb"
	"cobrah/host/internal/plugins/session"
)

// Record is a finished run, or a bound.
type Record = recordpb.Record

// Curve is what a plugin reported under one name.
type Curve = recordpb.Curve

// Input is a file that a plugin read during a run.
type Input = recordpb.Input

// Failure is why a run has no record.
type Failure struct {
	Round int    `json:"round"` // 0 before the first
	Cause string `json:"cause"`
	Trace string `json:"trace,omitempty"`
	Log   string `json:"log,omitempty"` // the end of what the plugin printed
}

// Headline names the run, the round and the cause.
func (f *Failure) Headline(s Series, replication int) string {
	when := "before round 1"
	if f.Round > 0 {
		when = fmt.Sprintf("round %d", f.Round)
	}
	return fmt.Sprintf("%v, replication %d, %s: %s", s, replication, when, f.Cause)
}

// Detail is the stack trace and the end of the log, where there are any.
func (f *Failure) Detail() string { return session.Detail(f.Trace, f.Log) }

func fileOf(s Series, replication int, extension string) string {
	return fmt.Sprintf("runs/%s/%d.%s", s.Key, s.Stored(replication), extension)
}

// Save stores a record, in place of any failure.
func (f *Folder) Save(s Series, replication int, r *Record) error {
	r.Key, r.Replication = s.Key, uint32(replication)
	data, err := proto.MarshalOptions{}.MarshalAppend(make([]byte, 0, proto.Size(r)+crc32.Size), r)
	if err != nil {
		return err
	}
	if err := f.Write(fileOf(s, replication, "run"), binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data))); err != nil {
		return err
	}
	_ = os.Remove(f.Path(fileOf(s, replication, "failure.json")))
	return nil
}

// SaveFailure stores why a run failed, in place of any record.
func (f *Folder) SaveFailure(s Series, replication int, failure *Failure) error {
	_ = os.Remove(f.Path(fileOf(s, replication, "run")))
	return f.writeJSON(fileOf(s, replication, "failure.json"), failure)
}

// Forget removes all that is stored of a series.
func (f *Folder) Forget(s Series) error { return os.RemoveAll(f.Path("runs/" + s.Key)) }

// ErrDamaged marks a file that is not what was written under its name.
var ErrDamaged = errors.New("damaged")

// Load returns a run's record, or else its failure, or else an error.
func (f *Folder) Load(s Series, replication int) (*Record, *Failure, error) {
	path := f.Path(fileOf(s, replication, "run"))
	data, err := os.ReadFile(path)
	if err == nil {
		if r := decode(data, s, replication); r != nil {
			return r, nil, nil
		}
		err = fmt.Errorf("%s is %w", path, ErrDamaged)
	} else if os.IsNotExist(err) {
		err = errors.New("it has not been run")
	}
	failure := &Failure{}
	if data, readErr := os.ReadFile(f.Path(fileOf(s, replication, "failure.json"))); readErr == nil && json.Unmarshal(data, failure) == nil {
		return nil, failure, nil
	}
	return nil, nil, fmt.Errorf("%v, replication %d: %w", s, replication, err)
}

func decode(data []byte, s Series, replication int) *Record {
	r, end, rounds := &Record{}, len(data)-crc32.Size, s.Environment.Horizon
	if s.Kind == Bounds {
		rounds = 0
	}
	if end < 0 || crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) || proto.Unmarshal(data[:end], r) != nil ||
		r.Key != s.Key || int(r.Replication) != s.Stored(replication) || len(r.ExpectedRewards) != rounds || len(r.Rewards) != rounds ||
		slices.ContainsFunc(r.Curves, func(c *Curve) bool { return len(c.Values) != rounds }) {
		return nil
	}
	return r
}

// LogName returns the name of the log that a batch of runs shares.
func LogName(s Series, replications []int) string {
	who := string(s.Kind)
	if s.Policy != nil {
		who = Slug(s.Policy.Name)
	}
	return fmt.Sprintf("logs/%s_%s_budget-%d_replications-%d-%d_%s.log",
		who, Slug(s.Environment.Name), s.Budget, replications[0], replications[len(replications)-1], s.Key[:8])
}
