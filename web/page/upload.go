package page

import (
	"errors"
	"net/http"

	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/views/ui"
)

// Upload adds the action of a form that uploads a file of at most the given size. The rule is checked before any of
// the body is read, and a large file is buffered on disk.
func (r *Router) Upload(path string, rule Rule, mebibytes int64, h Handler) {
	r.echo.POST(path, func(ec echo.Context) error {
		c, err := r.site.newContext(ec, rule)
		switch user := c.Page.User; {
		case err != nil:
			return err
		case user.ID == 0:
			return c.toLogin()
		case !rule.allows(user):
			return echo.ErrForbidden
		}
		request := ec.Request()
		request.Body = http.MaxBytesReader(ec.Response(), request.Body, mebibytes<<20+maxFormBytes)
		err = request.ParseMultipartForm(maxFormBytes)
		if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
			c.status = http.StatusRequestEntityTooLarge
			c.Page.Err = billing.Invalidf("", "the file is larger than %d MiB; split it", mebibytes)
			return c.Show(ui.Failure(c.Page, c.Page.T("error.413"), ""))
		} else if err != nil && !errors.Is(err, http.ErrNotMultipart) {
			return echo.ErrBadRequest
		}
		err = r.csrf(func(ec echo.Context) error {
			c.Page.Typed = request.Form
			c.Page.CSRF, _ = ec.Get("csrf").(string)
			return h(c)
		})(ec)
		if request.MultipartForm != nil {
			err = errors.Join(err, request.MultipartForm.RemoveAll())
		}
		return err
	}).Name = string(rule)
}
