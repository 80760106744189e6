package rows

import (
	"compress/gzip"
	"errors"
	"io"
)

const gzipMagic = "\x1f\x8b"

// unpacker reads a gzip file, and refuses one that unpacks to too much.
type unpacker struct {
	packed   *io.SectionReader
	in       *gzip.Reader // Nil until the first read.
	unpacked int64
}

func (u *unpacker) Read(p []byte) (n int, err error) {
	if u.in == nil {
		u.in, err = gzip.NewReader(u.packed)
	}
	if err == nil {
		n, err = u.in.Read(p)
	}
	u.unpacked += int64(n)
	switch {
	case u.unpacked > maxFileBytes:
		return 0, Refusef("the file unpacks to more than %d GiB; split it", maxFileBytes>>30)
	case u.unpacked > smallGzipBytes && u.unpacked/maxGzipExpansion > u.packed.Size():
		return 0, Refusef("the file unpacks to over %d times its size; unpack it first", maxGzipExpansion)
	case err != nil && !errors.Is(err, io.EOF):
		return n, Refusef("the gzip file is damaged or cut off: %v", err)
	}
	return n, err
}
