package api

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/labstack/echo/v4"
	"golang.org/x/sync/semaphore"

	"meterbook/billing"
)

// Limits on the bodies of requests.
const (
	maxJSONBytes    = 1 << 20
	maxEventsBytes  = 16 << 20
	maxBodiesBytes  = 64 << 20  // Of all the requests that are being served.
	maxDiscardBytes = 256 << 20 // Of a body that has been refused.
	// minReservation accounts for a request's own memory, so that the number of small requests is bounded too.
	minReservation = 4 << 10
	// parsedFieldBytes is the memory that a parsed field takes, which can be ten times its text.
	parsedFieldBytes = 80
	maxBodyTime      = time.Minute
)

var errOverloaded = &billing.Error{
	Code: billing.Busy, Message: "too many concurrent requests; try again shortly",
}

// reservation is the share of the memory budget that one request holds until it has been answered.
type reservation struct {
	from  *semaphore.Weighted
	bytes int64
}

func (l *reservation) extend(to int64) error {
	if to <= l.bytes {
		return nil
	}
	if !l.from.TryAcquire(to - l.bytes) {
		return errOverloaded
	}
	l.bytes = to
	return nil
}

func (l *reservation) release() {
	l.from.Release(l.bytes)
	l.bytes = 0
}

// readBody reads a request's body, within its size limit and the server's memory budget.
func readBody(c echo.Context, limit int64, memory *reservation) (string, error) {
	r := c.Request()
	if r.ContentLength == 0 { // It reserves nothing, so a service can ask about a resource while uploads use the budget.
		return "", nil
	}
	err := http.NewResponseController(c.Response()).SetReadDeadline(time.Now().Add(maxBodyTime))
	if err != nil && !errors.Is(err, http.ErrNotSupported) {
		return "", fmt.Errorf("setting the read deadline: %w", err)
	}
	body, err := readWithin(r, limit, memory)
	if err != nil && r.Header.Get("Expect") == "" {
		// Many clients read no response until they have sent everything, and would see only a broken connection.
		memory.release()
		_, _ = io.CopyN(io.Discard, r.Body, maxDiscardBytes) // The refusal stands however this ends.
	}
	if err != nil {
		return "", err
	}
	// The cap lets the densest bodies through one at a time; without it they would always be refused.
	return body, memory.extend(min(int64(len(body)+parsedFieldBytes*strings.Count(body, ":")), maxBodiesBytes*3/4))
}

// readWithin reserves memory before it reads: all at once if the length is known. The limit applies to both the
// compressed and the decompressed body.
func readWithin(r *http.Request, limit int64, memory *reservation) (string, error) {
	if r.ContentLength > limit {
		return "", tooLarge(limit)
	}
	from, length, err := decompress(r, limit)
	if err != nil {
		return "", err
	}
	if err := memory.extend(max(length, minReservation)); err != nil {
		return "", err
	}
	body := make([]byte, 0, length+1) // The spare byte lets the last read find the end.
	for {
		if len(body) == cap(body) {
			size := min(2*memory.bytes, limit+1)
			if err := memory.extend(size); err != nil {
				return "", err
			}
			body = slices.Grow(body, int(size)-len(body))
		}
		n, err := from.Read(body[len(body):cap(body)])
		body = body[:len(body)+n]
		switch {
		case int64(len(body)) > limit:
			return "", tooLarge(limit)
		case errors.Is(err, io.EOF):
			return string(body), nil
		case err != nil:
			return "", readError(err, limit, len(body))
		}
	}
}

func tooLarge(limit int64) error {
	return problemf(http.StatusRequestEntityTooLarge, "the body is larger than this request's limit of %d KiB", limit>>10)
}
