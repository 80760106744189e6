package metering

import (
	"sync"
	"time"

	"meterbook/billing"
	"meterbook/billing/explore"
)

// estimateCache keeps the readers of a busy account from taking every connection. They wait for one estimate, which is
// then reused for a few times as long as it took.
type estimateCache struct {
	accounts sync.Map // billing.AccountID → *cachedEstimate
}

type cachedEstimate struct {
	sync.Mutex
	result explore.Estimate
	until  time.Time
}

const estimateReuse = 3

func (c *estimateCache) get(
	account billing.AccountID, work func() (explore.Estimate, error),
) (_ explore.Estimate, err error) {
	entry, _ := c.accounts.LoadOrStore(account, &cachedEstimate{})
	e := entry.(*cachedEstimate)
	e.Lock()
	defer e.Unlock()
	began := time.Now()
	if began.Before(e.until) {
		return e.result, nil
	}
	var reuse time.Duration
	if e.result, err = work(); err == nil && time.Since(began) > time.Second {
		reuse = estimateReuse * time.Since(began)
	}
	e.until = time.Now().Add(reuse)
	time.AfterFunc(reuse, func() { c.accounts.CompareAndDelete(account, e) })
	return e.result, err
}
