package page

import (
	"io"

	"meterbook/web/internal/download"
)

// StreamFile sends a download as it is written. A failure after its first bytes aborts the connection.
func (c *Context) StreamFile(name, mediaType string, write func(io.Writer) error) error {
	return download.Stream(c.Context, name, mediaType, write)
}
