package page

import (
	"bufio"
	"errors"
	"io"
	"log/slog"
	"mime"
	"net/http"
	"time"
)

const (
	streamBuffer = 64 << 10
	// stallTime is how long a download may take no bytes. Its whole time has no limit.
	stallTime = 5 * time.Minute
)

// StreamFile sends a download as it is written. An early failure is shown as
// any other. A later one breaks the connection, so that half a file never passes for a whole.
func (c *Context) StreamFile(name, mediaType string, write func(io.Writer) error) error {
	body := bufio.NewWriterSize(&stream{c: c, name: name, mediaType: mediaType}, streamBuffer)
	err := write(body)
	if err == nil {
		err = body.Flush()
	}
	if err == nil || !c.Response().Committed {
		return err
	}
	if c.Ctx.Err() == nil {
		slog.WarnContext(c.Ctx, "a download was cut off", "route", c.Path(), "error", err)
	}
	panic(http.ErrAbortHandler)
}

type stream struct {
	c               *Context
	name, mediaType string
}

func (s *stream) Write(part []byte) (int, error) {
	response := s.c.Response()
	if !response.Committed {
		response.Header().Set("Content-Type", s.mediaType)
		response.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": s.name}))
	}
	if err := http.NewResponseController(response).SetWriteDeadline(time.Now().Add(stallTime)); err != nil && !errors.Is(err, http.ErrNotSupported) {
		return 0, err
	}
	return response.Write(part)
}
