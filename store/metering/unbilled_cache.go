package metering

import (
	"sync"
	"time"

	"meterbook/billing"
	"meterbook/billing/explore"
)

// slowEstimates keeps a busy account's readers from taking every connection:
// they wait for one estimate, which then serves for a few times as long as it took.
type slowEstimates struct {
	accounts sync.Map // billing.AccountID → *slowEstimate
}

type slowEstimate struct {
	sync.Mutex
	result explore.Estimate
	until  time.Time
}

const estimateReuse = 3

func (all *slowEstimates) share(account billing.AccountID, work func() (explore.Estimate, error)) (_ explore.Estimate, err error) {
	entry, _ := all.accounts.LoadOrStore(account, &slowEstimate{})
	e := entry.(*slowEstimate)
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
	time.AfterFunc(reuse, func() { all.accounts.CompareAndDelete(account, e) })
	return e.result, err
}
