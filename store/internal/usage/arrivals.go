package usage

import (
	"meterbook/billing"
	"meterbook/store/db"
)

// asStored reads events in the order in which they arrived.
func asStored(table string) db.List[billing.Record] {
	return db.List[billing.Record]{
		Select: selectRecords(table), Columns: recordColumns, Order: []string{"e.seq"},
		Key: func(r billing.Record) []int64 { return []int64{int64(r.Seq)} },
	}
}

// ListByArrival returns a page of all the events, in that order.
func ListByArrival(tx *db.Tx, p billing.Paging) (billing.Page[billing.Record], error) {
	return asStored("events").Page(tx, new(db.Where), p)
}

// ListCellByArrival is Arrivals for one resource and period.
func (ev *Events) ListCellByArrival(c Cell, p billing.Paging) (billing.Page[billing.Record], error) {
	table, w, err := ev.whereCell(c)
	if err != nil {
		return billing.Page[billing.Record]{}, err
	}
	return asStored(table).Page(ev.tx, w, p)
}
