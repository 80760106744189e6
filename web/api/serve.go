package api

import (
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"strings"

	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/store"
	"meterbook/store/metering"
)

// serve authorizes a request, reads its body, runs the operation's handler, and writes any error as a problem.
func (s *server) serve(c echo.Context, o operation, handle func(c echo.Context, body string) error) {
	header := c.Response().Header()
	header.Set(echo.HeaderCacheControl, "no-store")
	header.Set(echo.HeaderXContentTypeOptions, "nosniff")
	// Once a response has begun, an error only means that the client has gone.
	if err := s.authorizeAndRun(c, o, handle); err != nil && !c.Response().Committed {
		if err := problemOf(c.Request().Context(), err).write(c); err != nil {
			slog.DebugContext(c.Request().Context(), "cannot send an API error", "error", err)
		}
	}
}

func (s *server) authorizeAndRun(c echo.Context, o operation, handle func(c echo.Context, body string) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s: %v\n%s", o.route, cause, debug.Stack())
		}
	}()
	if o.rule.Public {
		return handle(c, "")
	}
	if err := s.authorize(c, o.rule); err != nil {
		return err
	}
	memory := reservation{from: s.bodies}
	defer memory.release()
	body, err := readBody(c, o.maxBody, &memory)
	if err != nil {
		return err
	}
	return handle(c, body)
}

func (s *server) authorize(c echo.Context, rule Rule) error {
	r := c.Request()
	scheme, secret, _ := strings.Cut(r.Header.Get(echo.HeaderAuthorization), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return problemf(http.StatusUnauthorized,
			"send an API key as `Authorization: Bearer KEY`; `meterbook key create NAME` makes one")
	}
	authenticate := s.Store.Authenticate
	if rule.ingests {
		authenticate = s.Store.AuthenticateSender
	}
	key, found, err := authenticate(r.Context(), billing.Secret(strings.TrimSpace(secret)))
	switch {
	case err != nil:
		return err
	case !found:
		return metering.ErrRevoked
	case !rule.Allows(key.Scope):
		return problemf(http.StatusForbidden, "the key has the scope %s, and this request needs %s",
			key.Scope, rule.scopes[0])
	}
	c.SetRequest(r.WithContext(store.As(r.Context(), store.Actor{Name: "key " + key.Name, Key: key.ID})))
	return nil
}

// unknownRoute responds with 404 for an unknown path, and 405 for an unknown method on a known one.
func unknownRoute(c echo.Context) error {
	r := c.Request()
	var allowed []string
	for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete} {
		probe := c.Echo().NewContext(r, nil)
		c.Echo().Router().Find(method, echo.GetPath(r), probe)
		if strings.HasPrefix(probe.Path(), prefix) {
			allowed = append(allowed, method)
		}
	}
	if len(allowed) == 0 {
		return problemf(http.StatusNotFound, "the API has no %.200q; %s/openapi.json lists its paths",
			r.URL.Path, prefix).write(c)
	}
	methods := strings.Join(allowed, ", ")
	c.Response().Header().Set(echo.HeaderAllow, methods)
	return problemf(http.StatusMethodNotAllowed, "this path accepts %s, not %.20s", methods, r.Method).write(c)
}
