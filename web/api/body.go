package api

import (
	"errors"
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
	// leastRoom stands for a request's own memory, so that small ones are bounded too.
	leastRoom = 4 << 10
	// fieldRoom is what a field takes once it is parsed, which can be ten times its text.
	fieldRoom   = 80
	maxBodyTime = time.Minute
)

var errOverloaded = &billing.Error{Code: billing.Busy, Message: "too many requests are being served at once; try again shortly"}

// lease is the memory that one request holds until it has been answered.
type lease struct {
	from  *semaphore.Weighted
	bytes int64
}

func (l *lease) extend(to int64) error {
	if to <= l.bytes {
		return nil
	}
	if !l.from.TryAcquire(to - l.bytes) {
		return errOverloaded
	}
	l.bytes = to
	return nil
}

func (l *lease) end() {
	l.from.Release(l.bytes)
	l.bytes = 0
}

// readBody returns a body that is within its limit, and for which there is room.
func readBody(c echo.Context, limit int64, room *lease) (string, error) {
	r := c.Request()
	if r.ContentLength == 0 { // It takes no room, so a service can ask about a resource while uploads fill it.
		return "", nil
	}
	if err := http.NewResponseController(c.Response()).SetReadDeadline(time.Now().Add(maxBodyTime)); err != nil && !errors.Is(err, http.ErrNotSupported) {
		return "", err
	}
	body, err := readWithin(r, limit, room)
	if err != nil && r.Header.Get("Expect") == "" {
		// Many clients read no answer until they have sent everything, and would see only a broken connection.
		room.end()
		_, _ = io.CopyN(io.Discard, r.Body, maxDiscardBytes) // The refusal stands however this ends.
	}
	if err != nil {
		return "", err
	}
	// The densest bodies are served one at a time, never refused for good.
	return body, room.extend(min(int64(len(body)+fieldRoom*strings.Count(body, ":")), maxBodiesBytes*3/4))
}

// readWithin takes room before it reads: all at once if the length is known. The limit holds for the
// body as it is sent, and as it is unpacked.
func readWithin(r *http.Request, limit int64, room *lease) (string, error) {
	if r.ContentLength > limit {
		return "", tooLarge(limit)
	}
	from, length, err := unpack(r, limit)
	if err != nil {
		return "", err
	}
	if err := room.extend(max(length, leastRoom)); err != nil {
		return "", err
	}
	body := make([]byte, 0, length+1) // The spare byte lets the last read find the end.
	for {
		if len(body) == cap(body) {
			size := min(2*room.bytes, limit+1)
			if err := room.extend(size); err != nil {
				return "", err
			}
			body = slices.Grow(body, int(size)-len(body))
		}
		n, err := from.Read(body[len(body):cap(body)])
		switch body = body[:len(body)+n]; {
		case int64(len(body)) > limit:
			return "", tooLarge(limit)
		case errors.Is(err, io.EOF):
			return string(body), nil
		case err != nil:
			return "", unreadable(err, limit, len(body))
		}
	}
}

func tooLarge(limit int64) error {
	return problemf(http.StatusRequestEntityTooLarge, "the body is larger than this request's limit of %d KiB", limit>>10)
}
