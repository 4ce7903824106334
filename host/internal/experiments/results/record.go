package results

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"iter"
	"os"
	"strconv"

	"google.golang.org/protobuf/proto"

	"cobrah/host/internal/experiments/results/recordpb"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/files"
)

// Record is a finished run, a bound or a training.
type Record = recordpb.Record

// Curve is what a plugin reported under one name.
type Curve = recordpb.Curve

// Training is what a policy's training took.
type Training = recordpb.Training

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
func (f *Failure) Detail() string { return launch.FailureDetail(f.Trace, f.Log) }

// A run has one of these files, named by its replication.
const (
	recordExtension  = ".run"
	failureExtension = ".failure.json"
)

func runFile(folder string, replication int, extension string) string {
	return folder + strconv.Itoa(replication) + extension
}

func (f *Folder) hasRun(folder string, replication int) bool {
	return f.has(runFile(folder, replication, recordExtension)) || f.has(runFile(folder, replication, failureExtension))
}

// Save stores a record, in place of any failure.
func (f *Folder) Save(s Series, replication int, r *Record) error {
	r.Key = s.Key
	r.Replication = uint32(replication)
	data, err := encode(r)
	if err != nil {
		return err
	}
	folder := f.writeFolder(s, replication)
	if err := files.Write(f.Path(runFile(folder, s.Stored(replication), recordExtension)), data); err != nil {
		return err
	}
	_ = os.Remove(f.Path(runFile(folder, s.Stored(replication), failureExtension)))
	return nil
}

// SaveFailure stores why a run failed, in place of any record.
func (f *Folder) SaveFailure(s Series, replication int, failure *Failure) error {
	folder := f.writeFolder(s, replication)
	_ = os.Remove(f.Path(runFile(folder, s.Stored(replication), recordExtension)))
	return f.writeJSON(runFile(folder, s.Stored(replication), failureExtension), failure)
}

// ErrDamaged marks a file that is not what was written under its name.
var ErrDamaged = errors.New("damaged")

// ErrNotRun marks a run that has neither a record nor a failure.
var ErrNotRun = errors.New("it has not been run")

// PolicyRecords yields the record of each finished run of a policy. It passes over the runs that cannot be read.
func (f *Folder) PolicyRecords() iter.Seq[*Record] {
	return func(yield func(*Record) bool) {
		for _, task := range f.Manifest.Tasks() {
			if task.Kind != PolicyRuns {
				continue
			}
			for _, replication := range task.Replications {
				if record, _, _ := f.Load(task.Series, replication); record != nil && !yield(record) {
					return
				}
			}
		}
	}
}

// Load returns a run's record, or else its failure, or else an error. A packed run's record has no rounds.
func (f *Folder) Load(s Series, replication int) (record *Record, failure *Failure, err error) {
	if s.Packed != nil {
		return s.Packed.load(replication)
	}
	for _, folder := range f.readFolders(s) {
		record, err = f.loadRecord(folder, s, replication)
		if err == nil {
			return record, nil, nil
		}
		if failure := f.loadFailure(folder, s.Stored(replication)); failure != nil {
			return nil, failure, nil
		}
		if !errors.Is(err, ErrNotRun) {
			break
		}
	}
	return nil, nil, fmt.Errorf("%v, replication %d: %w", s, replication, err)
}

func (f *Folder) loadRecord(folder string, s Series, replication int) (*Record, error) {
	path := f.Path(runFile(folder, s.Stored(replication), recordExtension))
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, ErrNotRun
	}
	if err != nil {
		return nil, err
	}
	record := decode(data)
	if record == nil || !belongs(record, s, replication) {
		return nil, fmt.Errorf("%s is %w", path, ErrDamaged)
	}
	return record, nil
}

// loadFailure returns nil if there is none that can be read.
func (f *Folder) loadFailure(folder string, replication int) *Failure {
	data, err := os.ReadFile(f.Path(runFile(folder, replication, failureExtension)))
	if err != nil {
		return nil
	}
	failure := &Failure{}
	if err := json.Unmarshal(data, failure); err != nil {
		return nil
	}
	return failure
}

// encode returns the record's message, and after it the checksum of that.
func encode(r *Record) ([]byte, error) {
	buffer := make([]byte, 0, proto.Size(r)+crc32.Size)
	message, err := proto.MarshalOptions{}.MarshalAppend(buffer, r)
	if err != nil {
		return nil, err
	}
	return binary.LittleEndian.AppendUint32(message, crc32.ChecksumIEEE(message)), nil
}

// decode returns nil for data that encode did not write.
func decode(data []byte) *Record {
	end := len(data) - crc32.Size
	if end < 0 {
		return nil
	}
	message, checksum := data[:end], binary.LittleEndian.Uint32(data[end:])
	record := &Record{}
	if crc32.ChecksumIEEE(message) != checksum || proto.Unmarshal(message, record) != nil {
		return nil
	}
	return record
}

// belongs reports whether a record is that of the given run, with a value for each of its rounds and arms.
func belongs(r *Record, s Series, replication int) bool {
	if r.Key != s.Key || int(r.Replication) != s.Stored(replication) {
		return false
	}
	rounds := s.Environment.Horizon
	if s.Kind == Bounds || s.Kind == Trainings {
		rounds = 0
	}
	for _, curve := range r.Curves {
		if len(curve.Values) != rounds {
			return false
		}
	}
	return len(r.ExpectedRewards) == rounds && len(r.Rewards) == rounds && fitsArms(r, s.Environment.Arms)
}

// LogName returns the name of the log that a batch of runs shares.
func LogName(s Series, replications []int) string {
	who := string(s.Kind)
	if s.Policy != nil {
		who = Slug(s.Policy.Name)
	}
	if s.Kind == Trainings {
		who += "-training"
	}
	first, last := replications[0], replications[len(replications)-1]
	return fmt.Sprintf("logs/%s_%s_budget-%d_replications-%d-%d_%.8s.log",
		who, Slug(s.Environment.Name), s.Budget, first, last, s.Key)
}
