package table

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"os"

	"cobrah/internal/fault"
	"cobrah/internal/limit"
	"cobrah/internal/textfile"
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
		data, err = textfile.ReadAll(place, os.Stdin, 0, limit.TableBytes)
	} else {
		data, err = textfile.Read(path, limit.TableBytes)
	}
	if err != nil || !bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		return data, err
	}
	unpacked, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, place.Errorf("the gzip file is damaged: %w", err)
	}
	size := int64(binary.LittleEndian.Uint32(data[len(data)-4:])) // unless the file is cut short
	return textfile.ReadAll(fault.Place{File: place.File + ", unpacked"}, unpacked, min(size, 30*int64(len(data)), limit.TableBytes), limit.TableBytes)
}

// foreign is the files that are taken for tables, by how they start.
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
	if len(data) > 263 && (string(data[257:263]) == "ustar\x00" || string(data[257:263]) == "ustar ") && data[99] == 0 {
		return t.at(0).Errorf("this is a tar archive; unpack it first")
	}
	return nil
}
