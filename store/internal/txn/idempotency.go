package txn

import (
	"fmt"

	"meterbook/billing"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
	"meterbook/store/internal/idempotency"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/subscriptions"
)

// IdempotencyKey lets a request that moves money be sent again safely. It may be empty.
type IdempotencyKey string

// idempotentMany runs a request and returns the ids of what it created, or those from when it was first sent.
// The key is stored in the request's own transaction, so a refusal leaves it free.
func idempotentMany[T idempotency.ID](
	o *Op, key IdempotencyKey, request idempotency.Request, create func() ([]T, error),
) ([]T, error) {
	if key == "" {
		return create()
	}
	if err := billing.CheckName("Idempotency-Key", key); err != nil {
		return nil, err
	}
	name := fmt.Sprintf("%q%s", o.Actor.Account, key) // Each customer has keys of their own.
	free, err := idempotency.Reserve(o.Tx, name, request)
	if err != nil {
		return nil, err
	}
	if free {
		created, err := create()
		if err != nil {
			return nil, err
		}
		return created, idempotency.SaveResult(o.Tx, name, created)
	}
	created, same, err := idempotency.LoadResult[T](o.Tx, name, request)
	if err == nil && !same {
		err = billing.Refuse(billing.Because(billing.KeyReused,
			"the Idempotency-Key was already used for a different request; use a new key for each request"))
	}
	return created, err
}

// Idempotent runs a request that creates one thing and returns its id. If the key has been used for the same request,
// it returns the first id and runs nothing.
func Idempotent[T idempotency.ID](
	o *Op, key IdempotencyKey, request idempotency.Request, create func() (T, error),
) (T, error) {
	created, err := idempotentMany(o, key, request, func() ([]T, error) {
		id, err := create()
		return []T{id}, err
	})
	if err != nil {
		return *new(T), err
	}
	return created[0], nil
}

// IdempotentEntry is Idempotent for a request that makes a ledger entry.
func IdempotentEntry(
	o *Op, key IdempotencyKey, request idempotency.Request, post func() (wallet.Entry, error),
) (wallet.Entry, error) {
	id, err := Idempotent(o, key, request, func() (billing.EntryID, error) {
		entry, err := post()
		return entry.ID, err
	})
	if err != nil {
		return wallet.Entry{}, err
	}
	return ledger.Entry(o.Tx, id)
}

// IdempotentOrders is Idempotent for a request that places orders. A replay has the same orders, each
// with its subscription as it is now.
func IdempotentOrders(
	o *Op, key IdempotencyKey, request idempotency.Request, place func() ([]subscription.Quote, error),
) ([]subscription.Quote, error) {
	var quotes []subscription.Quote
	ids, err := idempotentMany(o, key, request, func() (ids []billing.OrderID, err error) {
		quotes, err = place()
		for _, q := range quotes {
			ids = append(ids, q.Order.ID)
		}
		return ids, err
	})
	if err != nil || quotes != nil {
		return quotes, err
	}
	quotes = make([]subscription.Quote, len(ids))
	for i, id := range ids {
		q := &quotes[i]
		if q.Order, _, err = subscriptions.Order(o.Tx, id); err != nil {
			return nil, err
		}
		if q.After, err = o.Subscription(q.Order.Subscription); err != nil {
			return nil, err
		}
	}
	return quotes, nil
}
