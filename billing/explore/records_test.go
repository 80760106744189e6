package explore_test

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"testing"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/explore"
	"meterbook/billing/rating"
)

var (
	api     = &book.Book{Product: "api", Cycle: calendar.Hour, Zone: newYork}
	db      = &book.Book{Product: "db", Cycle: calendar.Day, Zone: newYork}
	calls   = &book.Charge{ID: "calls"}
	storage = &book.Charge{ID: "storage"}
)

// record is a billed record from a time in April, like "02 09:30".
func record(b *book.Book, resource billing.ResourceID, when string, contributions ...rating.Contribution) bill.Record {
	r := bill.Record{Book: b, Bill: 1}
	r.Subject, r.Time, r.Contributions = resource, at("2026-04-"+when), contributions
	return r
}

func priced(quantity, cost int64) rating.Contribution {
	return rating.Contribution{Charge: calls, Quantity: exact.Int(quantity), Cost: new(exact.Int(cost))}
}

func level(quantity int64) rating.Contribution {
	return rating.Contribution{Charge: storage, Quantity: exact.Int(quantity)}
}

func stream(records []bill.Record, failure error) iter.Seq2[bill.Record, error] {
	return func(yield func(bill.Record, error) bool) {
		for _, r := range records {
			if !yield(r, nil) {
				return
			}
		}
		if failure != nil {
			yield(bill.Record{}, failure)
		}
	}
}

func TestARankingKeepsTheMostExpensiveRecords(t *testing.T) {
	for name, c := range map[string]struct {
		costs []int64
		want  string // The records' positions in costs.
	}{
		"fewer than it holds":       {[]int64{1, 5}, "10"},
		"the top three":             {[]int64{2, 9, 1, 7, 8}, "143"},
		"of equals, the first":      {[]int64{4, 4, 4, 4, 5}, "401"},
		"free records are left out": {[]int64{0, 3, 0}, "1"},
	} {
		ranking := explore.Ranking{Size: 3}
		for i, cost := range c.costs {
			ranking.Add(record(api, billing.ResourceID(strconv.Itoa(i)), "02 09:00", priced(1, cost)))
		}
		var got string
		for _, r := range ranking.Records {
			got += string(r.Subject)
		}
		if got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func describe(s *explore.Sum) string {
	text := fmt.Sprintf("%s %s %s: %d records", s.Book.Product, s.Period.Start.Format("02 15h"), s.Resource, s.Records)
	if s.Charge != nil {
		text += fmt.Sprintf(", highest %s %s", s.Charge.ID, s.Highest)
	}
	if s.Cost != nil {
		text += fmt.Sprintf(", %s cost %s", s.Quantity, s.Cost)
	}
	if s.Estimated {
		text += " estimated"
	}
	return text
}

func TestRecordsAreSummedByTimeResourceAndCharge(t *testing.T) {
	unbilled := record(api, "a", "02 10:30", priced(1, 2))
	unbilled.Bill = 0
	carried := record(api, "a", "02 00:00", level(99))
	carried.CarriedFrom = at("2026-03-01")
	for name, c := range map[string]struct {
		step    calendar.Cycle
		records []bill.Record
		want    []string
	}{
		"a day spans hourly periods": {
			calendar.Day,
			[]bill.Record{
				record(api, "b", "02 09:00", priced(1, 2)), record(api, "a", "02 09:10", priced(5, 10)), unbilled,
				record(api, "a", "03 00:00", priced(3, 6)),
			},
			[]string{
				"api 02 00h a: 2 records, highest calls 5, 6 cost 12 estimated",
				"api 02 00h b: 1 records, highest calls 1, 1 cost 2",
				"api 03 00h a: 1 records, highest calls 3, 3 cost 6",
			},
		},
		"a period's records come in any order": {
			calendar.Hour,
			[]bill.Record{record(db, "a", "02 09:00"), record(db, "a", "02 15:00"), record(db, "a", "02 09:59")},
			[]string{"db 02 09h a: 2 records", "db 02 15h a: 1 records"},
		},
		"products stay apart": {
			calendar.Day,
			[]bill.Record{record(api, "a", "02 09:00"), record(db, "a", "02 09:00")},
			[]string{"api 02 00h a: 1 records", "db 02 00h a: 1 records"},
		},
		"levels have only their highest, and a carried one is left out": {
			calendar.Day,
			[]bill.Record{carried, record(api, "a", "02 09:00", level(7)), record(api, "a", "02 10:00", level(4))},
			[]string{"api 02 00h a: 2 records, highest storage 7"},
		},
		"a record counts once for each charge": {
			calendar.Day,
			[]bill.Record{record(api, "a", "02 09:00", priced(1, 2), level(7), priced(3, 6))},
			[]string{"api 02 00h a: 1 records, highest calls 3, 4 cost 8", "api 02 00h a: 1 records, highest storage 7"},
		},
	} {
		var got []string
		for sum, err := range explore.Sums(stream(c.records, nil), c.step, newYork) {
			got = append(got, describe(must(sum, err)))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s:\n got %q\nwant %q", name, got, c.want)
		}
	}
}

func TestSumsAreStreamedAndAFailureYieldsNoPartialOne(t *testing.T) {
	failure := errors.New("connection lost")
	records := []bill.Record{record(api, "a", "02 09:00"), record(api, "a", "02 10:00")}
	var got []string
	for sum, err := range explore.Sums(stream(records, failure), calendar.Hour, newYork) {
		if err != nil {
			got = append(got, err.Error())
		} else {
			got = append(got, describe(sum))
		}
	}
	if want := []string{"api 02 09h a: 1 records", "connection lost"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
