package web

import (
	"io"
	"log/slog"
	"net/http"

	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/jobs"
)

// maxWebhookBytes is far more than any event about a payment.
const maxWebhookBytes = 1 << 20

// stripeWebhook receives Stripe's events. Their signature takes the place of a session and a CSRF token.
func stripeWebhook(runner *jobs.Runner) echo.HandlerFunc {
	return func(c echo.Context) error {
		request := c.Request()
		body, err := io.ReadAll(http.MaxBytesReader(c.Response(), request.Body, maxWebhookBytes))
		if err != nil {
			return c.String(http.StatusBadRequest, "the body is cut short, or over 1 MiB\n")
		}
		switch err := runner.Stripe.Webhook(request.Context(), body, request.Header.Get("Stripe-Signature")); {
		case billing.CodeOf(err) == billing.Invalid:
			return c.String(http.StatusBadRequest, err.Error()+"\n")
		case err != nil:
			slog.ErrorContext(request.Context(), "a webhook from Stripe failed, and will come again", "error", err)
			return c.String(http.StatusServiceUnavailable, "send it again later\n")
		}
		return c.String(http.StatusOK, "ok\n")
	}
}
