package accounting_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/invoice"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

// soldOn describes each line, like "bill work 110 unit (110 at 1) = 110 at 10% reverses 1".
func soldOn(v invoice.Invoice) string {
	var lines []string
	for _, l := range v.Lines {
		words := []string{string(l.Kind), string(l.Type)}
		add := func(given bool, format string, args ...any) {
			if given {
				words = append(words, fmt.Sprintf(format, args...))
			}
		}
		if l.Type == invoice.UsageLine {
			words[1] = string(l.Charge)
		}
		add(l.By != "", "%s", l.By)
		add(l.Plan != "", "%s", l.Plan)
		add(l.HasQuantity(), "%s %s", l.Quantity, l.Unit)
		add(l.HasUnitPrice() && l.Per.IsZero(), "(%s at %s)", l.Charged, l.UnitPrice)
		add(!l.Per.IsZero(), "(%s at %s/%s)", l.Charged, l.UnitPrice, l.Per)
		add(!l.Discount.IsZero(), "%s%% off", l.Discount)
		add(true, "= %s", l.Net)
		add(!l.Rate.IsZero(), "at %s%%", l.Rate)
		add(l.Reverses != 0, "reverses %d", l.Reverses)
		lines = append(lines, strings.Join(words, " "))
	}
	return strings.Join(lines, "; ")
}

// sixPlaces replaces the plain book's "regions:", so that its bills have fractions of a cent.
const sixPlaces = "rounding: {places: 6}\nregions:"

// eachEdited runs a test from 1 April on the plain book with some edits, with the account acme and its resource app.
func eachEdited(t *testing.T, cash string, edits []string, test func(*testing.T, *Shop)) {
	t.Helper()
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Plain(edits...), time.Time{}))
		s.Customer("acme", "USD", cash)
		s.Resource("app", "acme", "plain", "")
		test(t, s)
	})
}

func TestALineHasAUnitPriceOnlyIfThatExplainsIt(t *testing.T) {
	eachEdited(t, "1000", []string{
		"regions:", sixPlaces,
		"  work: {quantity: units, price: 1}", `
  work: {quantity: units, price: 0.5, free: 10, unit: call}
  packs: {quantity: units, price: 2, package: 100}
  bulk: {quantity: units, price: 3, per: 1000}
  tiered: {quantity: units, tiers: [{up_to: 100, price: 0.1}, {price: 0.01}]}
  least: {quantity: units, price: 0.1, minimum: 1}`,
		"payg: {charges: [work, disk]}", "payg: {charges: [work, packs, bulk, tiered, least], credit: {amount: 5}}",
	}, func(t *testing.T, s *Shop) {
		Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.Terms.Discount = exact.Int(10) }))
		Work(s, "app", "", 150)
		s.Skip(At("04-02 01:00"))
		Work(s, "app", "", 4)
		s.Skip(At("05-01 01:00"))
		april := invoicesOf(s, "acme")[0]
		// 70 + 6 + 0.462 + 10.9 + 15 + 1 − 5 is 98.362, and 88.5258 after the discount. The remainders are 0.2 of a cent
		// on bulk and 0.38 on the discount of −9.8362.
		s.Want("the lines", soldOn(april), "bill work 154 call (140 at 0.5) = 70; bill packs 154 unit (300 at 2/100) = 6; "+
			"bill bulk 154 unit (154 at 3/1000) = 0.46; bill tiered 154 unit = 10.9; bill least 150 unit (150 at 0.1) = 15; "+
			"bill least 4 unit = 1; bill included_credit = -5; bill discount 10% off = -9.83")
		s.Want("the total", april.Total(), "88.53")
		work, least := april.Lines[0], april.Lines[5]
		s.Want("the way to their bills", []any{work.Count, Local(work.Covers.Start), Local(work.Covers.End), int(work.Bill), least.Bill},
			"[2 04-01 00:00 04-03 00:00 0 B-000002]")
	})
}

func TestAnInvoiceHasALineForEachOfTwoThousandValues(t *testing.T) {
	t.Parallel()
	const values = 2000
	var rows strings.Builder
	for i := range values {
		fmt.Fprintf(&rows, "    m%04d: {rates: {each: 0.004}}\n", i)
	}
	s := SQLite(t, At("04-30"))
	Must(s.Store.Publish(s.Ctx, Plain("regions:", sixPlaces, "work: {units: number}", "work: {units: number, model: text}",
		"\nmeters:", "\ndimensions:\n  model:\n"+rows.String()+"meters:",
		"work: {quantity: units, price: 1}", "work: {quantity: units, by: model, price: each}"), time.Time{}))
	s.Customer("acme", "USD", "10")
	s.Resource("app", "acme", "plain", "")
	for half := range 2 {
		var events []metering.IncomingEvent
		for i := half; i < values; i += 2 {
			events = append(events, s.Event("app", "work", "", fmt.Sprintf(`{"units": 1, "model": "m%04d"}`, i)))
		}
		Ingest(s, events...)
	}
	s.Advance(At("05-02"))
	april := invoicesOf(s, "acme")[0]
	count := map[string]int{}
	for _, l := range april.Lines {
		count[l.Net.String()]++
	}
	s.Want("the total, and the lines by amount", []any{april.Total(), count}, "[8 map[0:1200 0.01:800]]")
}

func TestACreditNoteNamesTheInvoicesThatItReverses(t *testing.T) {
	EachPlain(t, "5000", func(t *testing.T, s *Shop) {
		taxAt(s, "acme", 10)
		wrong := Work(s, "app", "", 100)
		Work(s, "app", "", 20)
		s.Skip(At("04-16"))
		Buy(s, "acme", "plain", "small", 1) // 720 until 16 May, at 10%.
		s.Skip(At("05-01 01:00"))
		taxAt(s, "acme", 20)
		Resize(s, "acme", 2) // 359 hours at 1, at 20%.
		s.OK(s.Store.VoidEvent(s.Ctx, wrong.Source, wrong.ID, "sent by mistake"))
		s.Skip(At("05-06"))
		Must(s.Store.Correct(s.Ctx, accounting.Correction{Bill: 1, Amount: Money("-5"), Reason: "goodwill"}))
		Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) {
			a.Terms.Tax, a.TaxCategory = exact.Number{}, billing.TaxReverseCharge
		}))
		Cancel(s, "acme") // 240 hours of each seat, with the tax that each was bought with.
		Work(s, "app", "", 3)
		s.Skip(At("06-01 01:00"))

		may := invoicesOf(s, "acme")[1]
		s.Want("the lines", soldOn(may), "order subscription small 2 seat = 359 at 20%; "+
			"refund refund small 0 seat = -240 at 10% reverses 1; refund refund small 0 seat = -240 at 20%; "+
			"bill work 3 unit (3 at 1) = 3; adjustment work -100 unit (-100 at 1) = -100 at 10% reverses 1; "+
			"adjustment correction = -5 at 10% reverses 1")
		s.Want("the tax", may.Taxes, "[{0 reverse_charge false 3 0} {10 standard false -345 -34.5} {20 standard false 119 23.8}]")
		s.Want("the kind, total and rounding", []any{may.Kind(), may.Total(), may.Rounding}, "[credit_note -233.7 0]")
		s.Want("April's kind", invoicesOf(s, "acme")[0].Kind(), "invoice")
	})
}

func TestAnInvoiceKeepsItsLinesWhenItsEventsAreArchived(t *testing.T) {
	folder := t.TempDir() // It must outlast each database, which is verified at its end.
	EachPlain(t, "1000", func(t *testing.T, s *Shop) {
		Work(s, "app", "", 7)
		Buy(s, "acme", "plain", "small", 1)
		s.Skip(At("05-10"))
		if ArchiveInto(s, folder) == 0 {
			t.Fatal("nothing was archived")
		}
		s.Want("the lines", soldOn(invoicesOf(s, "acme")[0]),
			"order subscription small 1 seat (1 at 720) = 720; bill work 7 unit (7 at 1) = 7")
	})
}
