package rating_test

import (
	"fmt"
	"math/big"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
)

// speedBook has one meter of bytes ÷ ms, and a charge of three times its reading.
func speedBook(t *testing.T, aggregate, scope string) *book.Book {
	t.Helper()
	b, err := book.Load(fmt.Appendf(nil, `{product: p, name: P, currency: USD, timezone: UTC, cycle: day,
		rounding: {places: 6, mode: down}, events: {use: {bytes: number, ms: number}},
		meters: {speed: {event: use, aggregate: %s, value: bytes / ms}},
		charges: {speed: {quantity: speed * 3, price: 1, scope: %s}}}`, aggregate, scope))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func transfer(subject billing.ResourceID, minute, bytes, ms int) billing.Event {
	e := use(subject, 0, fmt.Sprintf(`"bytes": %d, "ms": %d`, bytes, ms))
	e.Time = e.Time.Add(time.Duration(minute) * time.Minute)
	return e
}

func TestSumsOfQuotientsAreBilledUnderEveryAggregate(t *testing.T) {
	const minutes = 24 * 60
	sum := new(big.Rat)
	for i := range minutes {
		sum.Add(sum, big.NewRat(1_000_000, int64(100_003+i)))
	}
	mean := new(big.Rat).Quo(sum, big.NewRat(minutes, 1))
	for _, c := range []struct {
		aggregate, scope string
		want             *big.Rat
	}{
		{"sum", "resource", sum}, {"mean", "resource", mean}, {"time_weighted", "resource", mean},
		// Each of these has a resource for every event.
		{"max", "account", sum}, {"latest", "account", sum}, {"peak", "account", sum},
	} {
		resources, events := []rating.Resource{resource("r0")}, []billing.Event{}
		for i := range minutes {
			if c.scope == "account" && i > 0 {
				resources = append(resources, resource(billing.ResourceID(fmt.Sprint("r", i))))
			}
			events = append(events, transfer(resources[len(resources)-1].ID, i, 1_000_000, 100_003+i))
		}
		s := rate(t, speedBook(t, c.aggregate, c.scope), billing.AccountRates{}, resources, events...)
		millionths := new(big.Int).Mul(c.want.Num(), big.NewInt(3_000_000))
		same(t, c.aggregate, int64(s.Total), millionths.Quo(millionths, c.want.Denom()).String())
		same(t, c.aggregate+" is rounded", s.Rounded, "true")
		for _, share := range s.Lines[0].Working.Shares {
			if text := share.Quantity.String(); len(text) > 100 {
				t.Fatalf("%s: a share has %d characters", c.aggregate, len(text))
			}
		}
	}
}

func TestShortFractionsStayExact(t *testing.T) {
	s := rate(t, speedBook(t, "sum", "resource"), billing.AccountRates{}, []rating.Resource{resource("a")}, transfer("a", 0, 1, 3), transfer("a", 1, 1, 7))
	same(t, "the line", written(s.Lines), "a/speed 10/7=1.428571")
	same(t, "rounded", s.Rounded, "false")
}

func TestALongSumThatIsWholeReadsWhole(t *testing.T) {
	var events []billing.Event
	for i := range 500 {
		events = append(events, transfer("a", 0, 1, 1000+i), transfer("a", 600, 999+i, 1000+i))
	}
	s := rate(t, speedBook(t, "sum", "resource"), billing.AccountRates{}, []rating.Resource{resource("a")}, events...)
	same(t, "the line", written(s.Lines), "a/speed 1500=1500")
}

func TestAnUnboundedStatementCanBeRatedAgainAndNeedsNoAdjustment(t *testing.T) {
	b, r := speedBook(t, "sum", "resource"), resource("a")
	sheet, want := rating.Open(b, day), exact.Number{}
	sheet.KeepExact()
	var events []billing.Event
	for i := range 60 {
		events = append(events, transfer("a", i, 1, 1000+i))
		sheet.Add(r, read(t, b, events[i]))
		want = want.Add(exact.Ratio(3, int64(1000+i)))
	}
	whole, err := sheet.Close([]rating.Resource{r}, billing.AccountRates{})
	if err != nil {
		t.Fatal(err)
	}
	bounded := rate(t, b, billing.AccountRates{}, []rating.Resource{r}, events...)
	same(t, "the quantity", whole.Lines[0].Quantity, want.String())
	same(t, "rounded", []bool{whole.Rounded, bounded.Rounded}, "[false true]")
	same(t, "the difference", written(rating.Difference(whole, bounded)), "")
}
