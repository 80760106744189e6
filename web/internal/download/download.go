// Package download sends a file while it is being written, for the pages and the API.
package download

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"mime"
	"net/http"
	"time"

	"github.com/labstack/echo/v4"
)

const (
	streamBuffer = 64 << 10
	// stallTimeout is how long a client may stop reading a download. The total time has no limit.
	stallTimeout = 5 * time.Minute
)

// Stream sends a download as it is written. A failure before the first bytes is shown as an error page. A later
// one aborts the connection, so that a truncated file is never mistaken for a complete one.
func Stream(c echo.Context, name, mediaType string, write func(io.Writer) error) error {
	body := bufio.NewWriterSize(&stream{c: c, name: name, mediaType: mediaType}, streamBuffer)
	err := write(body)
	if err == nil {
		err = body.Flush()
	}
	if err == nil || !c.Response().Committed {
		return err
	}
	if ctx := c.Request().Context(); ctx.Err() == nil {
		slog.WarnContext(ctx, "a download was cut off", "route", c.Path(), "error", err)
	}
	panic(http.ErrAbortHandler)
}

type stream struct {
	c               echo.Context
	name, mediaType string
}

func (s *stream) Write(part []byte) (int, error) {
	response := s.c.Response()
	if !response.Committed {
		response.Header().Set("Content-Type", s.mediaType)
		response.Header().Set("Content-Disposition",
			mime.FormatMediaType("attachment", map[string]string{"filename": s.name}))
	}
	err := http.NewResponseController(response).SetWriteDeadline(time.Now().Add(stallTimeout))
	if err != nil && !errors.Is(err, http.ErrNotSupported) {
		return 0, fmt.Errorf("setting the write deadline: %w", err)
	}
	return response.Write(part)
}
