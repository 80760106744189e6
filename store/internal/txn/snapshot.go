package txn

import (
	"context"

	"meterbook/store/db"
)

type snapshotKey struct{}

// InSnapshot runs several operations that read, one after another, on one snapshot. They agree with each other, and
// share the cost of beginning and ending a transaction. Each is still authorized by itself. The work may be run more
// than once, and must not keep its context.
func (d *DB) InSnapshot(ctx context.Context, work func(context.Context) error) error {
	return d.Transact(ForCustomers(ctx), db.Read, func(o *Op) error {
		return work(context.WithValue(ctx, snapshotKey{}, o))
	})
}

// joinSnapshot returns the context's snapshot for its actor, if it has one and the mode only reads.
func joinSnapshot(ctx context.Context, mode db.Mode) (o *Op, joined bool) {
	shared, found := ctx.Value(snapshotKey{}).(*Op)
	if !found || mode != db.Read && mode != db.SingleRead {
		return nil, false
	}
	o = new(*shared)
	o.Actor = ActorOf(ctx)
	return o, true
}
