package table

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"os"

	"cobrah/internal/fault"
	"cobrah/internal/files"
	"cobrah/internal/limit"
)

// The bytes with which files start.
const (
	gzipStart = "\x1f\x8b"
	zipStart  = "PK\x03\x04" // a workbook is a zip archive
)

// Name is what messages call the file at path.
func Name(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// load returns a file's bytes, unpacked if they are gzip's.
func load(path string) (data []byte, err error) {
	place := fault.Place{File: Name(path)}
	if path == "-" {
		data, err = files.ReadAll(place, os.Stdin, 0, limit.TableBytes)
	} else {
		data, err = files.Read(path, limit.TableBytes)
	}
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(data, []byte(gzipStart)) {
		return gunzip(place, data)
	}
	return data, nil
}

func gunzip(place fault.Place, data []byte) ([]byte, error) {
	unpacked, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, place.Errorf("the gzip file is damaged: %w", err)
	}

	// The last four bytes give the unpacked size (RFC 1952), unless the file is cut short.
	// So room is made for it only up to a ratio that a table may well have.
	const likelyRatio = 30
	statedSize := int64(binary.LittleEndian.Uint32(data[len(data)-4:]))
	size := min(statedSize, likelyRatio*int64(len(data)), limit.TableBytes)
	return files.ReadAll(fault.Place{File: place.File + ", unpacked"}, unpacked, size, limit.TableBytes)
}

// foreign is the files that people take for tables, by how they start.
var foreign = []struct{ start, complaint string }{
	{"\xd0\xcf\x11\xe0", "an old or encrypted Excel file; save it as .xlsx or .csv"},
	{"BZh91AY", "compressed with bzip2; unpack it first"},
	{"\xfd7zXZ", "compressed with xz; unpack it first"},
	{"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"},
	{"7z\xbc\xaf", "a 7-Zip archive; unpack it first"},
	{"PAR1", "a Parquet file; save it as .csv"},
	{"X\n\x00\x00", "an R object; save it with write.csv"},
	{"<stata_dta>", "a Stata file; save it as .csv"},
	{"$FL2", "an SPSS file; save it as .csv"},
}

func (t *Table) refuseForeign(data []byte) error {
	for _, kind := range foreign {
		if bytes.HasPrefix(data, []byte(kind.start)) {
			return t.at(0).Errorf("this is %s", kind.complaint)
		}
	}
	if isTar(data) {
		return t.at(0).Errorf("this is a tar archive; unpack it first")
	}
	return nil
}

// isTar looks for a tar header's name, which is padded with NULs, and for its magic word.
func isTar(data []byte) bool {
	const nameEnd, magicStart, magicEnd = 100, 257, 263
	if len(data) <= magicEnd || data[nameEnd-1] != 0 {
		return false
	}
	magic := string(data[magicStart:magicEnd])
	return magic == "ustar\x00" || magic == "ustar "
}
