package usage

import (
	"meterbook/billing"
	"meterbook/store/db"
)

// byArrival lists events in the order in which they were stored.
func byArrival(table string) db.List[billing.Record] {
	return db.List[billing.Record]{
		Select: selectRecords(table), Columns: recordColumns, Order: []string{"e.seq"},
		Key: func(r billing.Record) []int64 { return []int64{int64(r.Seq)} },
	}
}

// ListByArrival returns a page of all the events, in the order in which they were stored.
func ListByArrival(tx *db.Tx, p billing.Paging) (billing.Page[billing.Record], error) {
	return byArrival("events").Page(tx, new(db.Where), p)
}

// ListCellByArrival returns a page of one resource's events of one period, in the order in which they were stored.
func (ev *Events) ListCellByArrival(c Cell, p billing.Paging) (billing.Page[billing.Record], error) {
	table, w, err := ev.whereCell(c)
	if err != nil {
		return billing.Page[billing.Record]{}, err
	}
	return byArrival(table).Page(ev.tx, w, p)
}
