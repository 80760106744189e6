package ubl

import (
	"cmp"
	"strings"

	"meterbook/billing/catalog"
	"meterbook/billing/exact"
	"meterbook/billing/invoice"
	"meterbook/views/words"
)

// unitOne is the code of a unit that has none of its own. The line's description names it.
const unitOne = "C62"

// unitCodes has the codes of UN/ECE Recommendation 20, by a unit's English name in lower case.
var unitCodes = map[string]string{
	"second": "SEC", "minute": "MIN", "hour": "HUR", "day": "DAY", "week": "WEE", "month": "MON", "year": "ANN",
	"byte": "AD", "kb": "2P", "mb": "4L", "gb": "E34", "tb": "E35", "pb": "E36",
	"kib": "E64", "mib": "E63", "gib": "E62", "tib": "E61", "pib": "E60", "kwh": "KWH",
}

func (w writer) lines(books *catalog.Catalog) []line {
	lines := make([]line, len(w.invoice.Lines))
	for i, text := range words.InvoiceLines(w.Locale, books, w.invoice) {
		l := w.invoice.Lines[i]
		lines[i] = line{
			ID: i + 1, Net: w.amount(l.Net), Period: newPeriod(l.Covers, books.Version(l.Product, l.Version).Zone),
			Item: item{
				Name: words.Dotted(text.Product, text.Name), Description: words.Dotted(text.Quantity, text.Detail),
				Product: string(l.Product), Tax: newTaxCategory(l.Category, l.Rate),
			},
		}
		w.price(&lines[i], l)
	}
	return lines
}

// price fills in a line so that quantity × price ÷ base, with its rounding, is exactly its net. A price is never
// negative (BR-27), so the quantity has the sign. Usage that no one price explains is priced as a whole.
func (w writer) price(out *line, l invoice.Line) {
	one := exact.Int(1)
	net := w.signed(l.Net).Number()
	count, price, base, unit := one, abs(net), one, unitOne
	if l.HasUnitPrice() || l.Type == invoice.UsageLine && !l.Quantity.IsZero() {
		count, base = abs(l.Quantity), abs(l.Quantity)
		unit = cmp.Or(unitCodes[strings.ToLower(l.Unit)], unitOne)
	}
	if l.HasUnitPrice() {
		count, price, base = abs(l.Charged), abs(l.UnitPrice), l.Per
	}
	if base.IsZero() || price.IsZero() {
		base = one
	}
	if net.Sign() < 0 {
		count = count.Neg()
	}

	currency := string(w.invoice.Currency)
	out.Price = amount{Value: price.Decimal(), Currency: currency}
	if !base.Equal(one) {
		out.Base = &quantity{Value: base.Decimal(), Unit: unit}
	}
	if w.isCreditNote() {
		out.Credited = &quantity{Value: count.Decimal(), Unit: unit}
	} else {
		out.Invoiced = &quantity{Value: count.Decimal(), Unit: unit}
	}
	if rest := net.Sub(price.Share(count, base).Round(w.places(), exact.HalfUp)); !rest.IsZero() {
		out.Rounding = &allowanceCharge{
			IsCharge: rest.Sign() > 0, Reason: w.T("invoice.rounding"),
			Amount: amount{Value: abs(rest).Fixed(w.places()), Currency: currency},
		}
	}
}

func abs(n exact.Number) exact.Number { return exact.Max(n, n.Neg()) }
