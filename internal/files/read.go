package files

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"

	"cobrah/internal/fault"
)

// Read returns a file's bytes, if there are at most limit.
func Read(path string, limit int64) ([]byte, error) {
	place := fault.Place{File: path}
	file, err := os.Open(path)
	if err != nil {
		return nil, place.Errorf("%w", cause(err))
	}
	defer func() { _ = file.Close() }()
	var size int64
	if info, err := file.Stat(); err == nil {
		size = info.Size()
	}
	return ReadAll(place, file, size, limit)
}

// ReadAll is Read for a stream, which holds at least size bytes.
func ReadAll(place fault.Place, r io.Reader, size, limit int64) ([]byte, error) {
	tooLarge := place.Errorf("the file is larger than the limit of %d MiB", limit>>20)
	if size > limit {
		return nil, tooLarge
	}

	var data bytes.Buffer
	data.Grow(int(size) + bytes.MinRead)
	if _, err := data.ReadFrom(io.LimitReader(r, limit)); err != nil {
		return nil, place.Errorf("%w", cause(err))
	}
	if beyond, _ := io.CopyN(io.Discard, r, 1); int64(data.Len())+beyond > limit {
		return nil, tooLarge
	}
	return data.Bytes(), nil
}

// cause strips the operation and the path from an error, as the message has its own place.
func cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}
