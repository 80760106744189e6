package page

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"

	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/views/ui"
)

// fail is the one place where an error becomes a page. A missing object and another customer's get the same 404.
func (s *Site) fail(err error, ec echo.Context) {
	ctx := ec.Request().Context()
	if errors.Is(err, context.Canceled) && ctx.Err() != nil {
		return // The browser has gone.
	}
	status := statusOf(err)
	if status == http.StatusInternalServerError {
		slog.ErrorContext(ctx, "a page failed", "route", ec.Path(), "error", err)
	}
	if ec.Response().Committed {
		return
	}
	if status == http.StatusServiceUnavailable {
		ec.Response().Header().Set("Retry-After", "5")
	}
	// Without the database the page has no menu, but it is still sent.
	c, _ := s.newContext(ec, Anyone)
	c.status = status
	if ec.Request().Header.Get("HX-Request") != "" {
		c.replaceMain()
	}
	key := fmt.Sprint("error.", status)
	if status == http.StatusBadRequest && billing.CodeOf(err) != "" {
		c.Page.Err = err
	}
	if err := c.Show(ui.Failure(c.Page, c.Page.T(key), c.Page.T(key+".about"))); err != nil {
		slog.WarnContext(ctx, "cannot send an error page", "error", err)
	}
}

// replaceMain makes htmx show the response's content in place of the whole page's.
func (c *Context) replaceMain() {
	c.Response().Header().Set("HX-Retarget", "main")
	c.Response().Header().Set("HX-Reselect", "main")
}

func statusOf(err error) int {
	if e, ok := errors.AsType[*echo.HTTPError](err); ok {
		switch e.Code {
		case http.StatusMethodNotAllowed:
			return http.StatusNotFound
		case http.StatusBadRequest, http.StatusForbidden, http.StatusNotFound, http.StatusRequestEntityTooLarge,
			http.StatusTooManyRequests, http.StatusServiceUnavailable:
			return e.Code
		}
	}
	switch billing.CodeOf(err) {
	case billing.NotFound:
		return http.StatusNotFound
	case billing.Invalid, billing.Refused:
		return http.StatusBadRequest
	case billing.Busy:
		return http.StatusServiceUnavailable
	}
	return http.StatusInternalServerError
}
