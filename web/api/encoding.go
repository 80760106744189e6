package api

import (
	"compress/flate"
	"compress/gzip"
	"errors"
	"io"
	"net/http"
	"os"
	"strings"

	"github.com/labstack/echo/v4"
)

// decompress returns a request's body without its Content-Encoding, and its length, or -1 if that is not known.
func decompress(r *http.Request, limit int64) (body io.Reader, length int64, err error) {
	switch encoding := strings.Join(r.Header.Values(echo.HeaderContentEncoding), ", "); strings.ToLower(encoding) {
	case "", "identity":
		return r.Body, r.ContentLength, nil
	case "gzip", "x-gzip":
		// The compressed bytes are limited too, since any number of them can decompress to nothing.
		body, err = gzip.NewReader(http.MaxBytesReader(nil, r.Body, limit))
		if err != nil {
			return nil, 0, readError(err, limit, 0)
		}
		return body, -1, nil
	default:
		return nil, 0, problemf(http.StatusUnsupportedMediaType,
			"the body is encoded as %.20q; send it as gzip or uncompressed", encoding)
	}
}

// readError explains why reading a body failed after the given number of bytes.
func readError(err error, limit int64, read int) error {
	_, overLimit := errors.AsType[*http.MaxBytesError](err)
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	switch {
	case overLimit:
		return tooLarge(limit)
	case errors.Is(err, os.ErrDeadlineExceeded):
		return problemf(http.StatusRequestTimeout, "the body took more than %.0f seconds to arrive", maxBodyTime.Seconds())
	case corrupt || errors.Is(err, gzip.ErrHeader) || errors.Is(err, gzip.ErrChecksum):
		return problemf(http.StatusBadRequest, "the body is declared as gzip, but cannot be decompressed: %v", err)
	}
	return problemf(http.StatusBadRequest, "the body ended unexpectedly after %d bytes", read)
}
