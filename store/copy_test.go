package store_test

import (
	"strings"
	"testing"
	"time"

	"meterbook/store"
	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

func TestACopyOnPostgresGoesOnWhereSQLiteStopped(t *testing.T) {
	t.Parallel()
	location, folder := PostgresURL(t), t.TempDir()
	from := SQLite(t, At("04-01"))
	Must(from.Store.Publish(from.Ctx, Plain(), time.Time{}))
	from.Customer("acme", "USD", "1000")
	from.Resource("app", "acme", "plain", "")
	old, _ := SendFiveDaysOfUsage(from)
	ArchiveInto(from, folder)

	empty, percent := Must(store.Open(from.Ctx, location, store.Options{})), 0
	Must(from.Store.Copy(from.Ctx, empty, func(p int) { percent = p }))
	from.Want("progress", percent, "100")
	if _, err := from.Store.Copy(from.Ctx, empty, func(int) {}); err == nil || !strings.Contains(err.Error(), "not empty") {
		t.Errorf("a second copy: %v", err)
	}
	from.OK(empty.Close())

	to := Open(t, location, "")
	WantMoney(to, "acme", "505", "0")
	next := from.Event("app", "work", "", `{"units": 5}`)
	outcomes := Must(to.Store.Ingest(to.Ctx, []metering.IncomingEvent{{Event: old}, next}))
	to.Want("an old event and a new one", []any{outcomes[0].Duplicate, outcomes[1].Duplicate, outcomes[1].Err}, "[true false <nil>]")
	to.Customer("next", "USD", "1")
	to.Advance(At("04-07 12:00"))
	WantMoney(to, "acme", "490", "0") // 6 April is 3 + 5 of work and 7 of disk.
}
