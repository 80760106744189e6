package live

import (
	"slices"
	"sync"

	"meterbook/billing"
)

// waitList is the accounts whose usage is to be checked. It is only in memory, so that ingest writes nothing for it.
// After a start, every account that could have been on it is added.
type waitList struct {
	sync.Mutex
	order    []billing.AccountID // Those that have waited longest come first.
	accounts map[billing.AccountID]*waiter
	unread   map[billing.AccountID]int // How many events each account that was skipped has had since its last check.
	// editions describes the versions of the books that were in effect when every account was last added.
	editions string
}

// waiter is what has happened to an account since it was last checked.
type waiter struct {
	events   int
	products []billing.ProductID // Those that its events were for.
	isUrgent bool
	skipped  bool // Its events were not read, since nothing could come of them.
}

func (w *waitList) add(id billing.AccountID, product billing.ProductID, events int) *waiter {
	account := w.accounts[id]
	if account == nil {
		account = &waiter{events: w.unread[id]}
		delete(w.unread, id)
		w.accounts[id] = account
		w.order = append(w.order, id)
	}
	account.events += events
	if !slices.Contains(account.products, product) {
		account.products = append(account.products, product)
	}
	return account
}

// makeUrgent marks an account if it is on the list, and reports whether it is.
func (w *waitList) makeUrgent(id billing.AccountID) bool {
	account := w.accounts[id]
	if account != nil {
		account.isUrgent = true
	}
	return account != nil
}

// longestWaiting returns up to some of the accounts that are not urgent. They stay on the list until they are removed.
func (w *waitList) longestWaiting(most int) (ids []billing.AccountID) {
	for _, id := range w.order {
		if len(ids) < most && !w.accounts[id].isUrgent {
			ids = append(ids, id)
		}
	}
	return ids
}

// remove takes an account off the list after its check.
func (w *waitList) remove(id billing.AccountID) {
	if account := w.accounts[id]; account != nil && account.skipped {
		w.unread[id] = account.events
	}
	delete(w.accounts, id)
}

// tidy drops the accounts that have left the list from its order.
func (w *waitList) tidy() {
	w.order = slices.DeleteFunc(w.order, func(id billing.AccountID) bool { return w.accounts[id] == nil })
}
