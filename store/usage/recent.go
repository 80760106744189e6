package usage

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// asStored reads events in the order in which they arrived.
var asStored = db.List[billing.Record]{
	Select: records.Select, Columns: records.Columns, Order: []string{"e.seq"},
	Key: func(r billing.Record) []int64 { return []int64{int64(r.Seq)} },
}

// Arrivals returns a page of all the events, in that order.
func Arrivals(tx *db.Tx, p billing.Paging) (billing.Page[billing.Record], error) {
	return asStored.Page(tx, new(db.Where), p)
}

// ArrivalsIn is Arrivals for one resource and period.
func ArrivalsIn(tx *db.Tx, resource int64, period time.Time, p billing.Paging) (billing.Page[billing.Record], error) {
	return asStored.Page(tx, new(db.Where).And(`e.period_start = ? AND e.resource_seq = ?`, period, resource), p)
}
