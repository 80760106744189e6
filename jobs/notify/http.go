package notify

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"meterbook/billing/notice"
)

// Limits on one outbound HTTP request.
const (
	requestTimeout   = 15 * time.Second
	maxResponseBytes = 16 << 10
)

// reply is a service's HTTP response.
type reply struct {
	status int
	header http.Header
	body   []byte
}

// request makes one HTTP request. It follows no redirect, since that could lead anywhere. Its error leaves out the
// URL, which may hold a secret.
func request(
	ctx context.Context, transport http.RoundTripper, method, address string, header http.Header, body []byte,
) (r reply, err error) {
	defer func() {
		if failure, ok := errors.AsType[*url.Error](err); ok {
			err = failure.Err
		}
	}()
	call, err := http.NewRequestWithContext(ctx, method, address, bytes.NewReader(body))
	if err != nil {
		return r, err
	}
	call.Header = header
	call.Header.Set("User-Agent", "Meterbook")
	client := http.Client{
		Transport:     transport,
		Timeout:       requestTimeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	response, err := client.Do(call)
	if err != nil {
		return r, err
	}
	r = reply{status: response.StatusCode, header: response.Header}
	r.body, err = io.ReadAll(io.LimitReader(response.Body, maxResponseBytes))
	return r, errors.Join(err, response.Body.Close())
}

func (r reply) ok() bool { return r.status/100 == 2 }

// rejection wraps a failure with the reply's Retry-After delay.
func (r reply) rejection(failure error, permanent bool) error {
	return &notice.Rejection{Err: failure, Permanent: permanent, RetryAfter: r.retryAfter()}
}

// retryAfter parses Retry-After, as seconds or a date. A date is measured against the receiver's own clock.
func (r reply) retryAfter() time.Duration {
	value := r.header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(seconds) * time.Second
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	if now, err := http.ParseTime(r.header.Get("Date")); err == nil {
		return until.Sub(now)
	}
	return time.Until(until).Round(time.Second)
}

func jsonHeader() http.Header {
	return http.Header{"Content-Type": {"application/json; charset=utf-8"}}
}
