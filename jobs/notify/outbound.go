package notify

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"sync"
	"time"

	"meterbook/billing/notice"
	"meterbook/store"
)

// Limits on one call to the outside.
const (
	callTimeout    = 15 * time.Second
	maxAnswerBytes = 16 << 10
)

// reply is what a service answered.
type reply struct {
	status int
	header http.Header
	body   []byte
}

// request follows no redirect, since that could lead anywhere. Its error leaves
// out the address, which may hold a secret.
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
	client := http.Client{Transport: transport, Timeout: callTimeout, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	response, err := client.Do(call)
	if err != nil {
		return r, err
	}
	r = reply{status: response.StatusCode, header: response.Header}
	r.body, err = io.ReadAll(io.LimitReader(response.Body, maxAnswerBytes))
	return r, errors.Join(err, response.Body.Close())
}

func (r reply) ok() bool { return r.status/100 == 2 }

// rejection adds to a failure the wait that the reply asks for.
func (r reply) rejection(failure error, permanent bool) error {
	return &notice.Rejection{Err: failure, Permanent: permanent, RetryAfter: r.retryAfter()}
}

// retryAfter reads the header's two forms, seconds and a date. A date is measured by the receiver's own clock.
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

// lanes gives each destination a worker of its own, so a slow one delays no
// other: a later run passes over those that an earlier one is still busy with.
type lanes[ID comparable] struct{ busy sync.Map }

func (l *lanes[ID]) run(work map[ID]func() (store.Done, error)) (all store.Done, err error) {
	var workers sync.WaitGroup
	var mu sync.Mutex
	for id, send := range work {
		if _, taken := l.busy.LoadOrStore(id, true); taken {
			continue
		}
		workers.Go(func() {
			defer l.busy.Delete(id)
			done, failure := send()
			mu.Lock()
			defer mu.Unlock()
			all.Count, all.Failures, err = all.Count+done.Count, append(all.Failures, done.Failures...), errors.Join(err, failure)
		})
	}
	workers.Wait()
	return all, err
}
