package words

import (
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/invoice"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
	"meterbook/views/locale"
)

// InvoiceLine is the text of one line, for an invoice's page, PDF and UBL. A part that does not apply is empty.
type InvoiceLine struct {
	Product  string
	Name     string
	Detail   string // Its dates, what was used, and the invoice that it reverses.
	Quantity string // What the price applies to, with its unit.
	Price    string
	TaxRate  string
	Amount   string
}

// InvoiceLines explains each of an invoice's lines, in their order.
func InvoiceLines(l locale.Locale, books *catalog.Catalog, v invoice.Invoice) []InvoiceLine {
	texts := make([]InvoiceLine, len(v.Lines))
	for i, line := range v.Lines {
		b := books.Version(line.Product, line.Version).Book
		if v.IsStatement() {
			texts[i].Name = l.N("invoice.count."+string(line.Kind), line.Count)
		} else {
			texts[i] = invoiceLine(l.In(b.Zone), b, line)
		}
		texts[i].Product = l.Name(b.Name)
		texts[i].Amount = l.Money(line.Net, v.Currency)
	}
	return texts
}

func invoiceLine(l locale.Locale, b *book.Book, line invoice.Line) InvoiceLine {
	var text InvoiceLine
	switch line.Type {
	case invoice.UsageLine:
		text = usageLine(l, b, line)
	case invoice.SubscriptionLine, invoice.RefundLine:
		text = orderLine(l, b, line)
	case invoice.DiscountLine:
		text.Name = l.T("line.discount")
		if !line.Discount.IsZero() {
			text.Name += " " + l.Exactly(line.Discount) + "%"
		}
		text.Detail = string(line.Subscription)
	default:
		text.Name = locale.Word(l, "line", line.Type)
		if line.Order != 0 {
			text.Name = Dotted(Plan(l, b, line.Plan), text.Name)
			text.Detail = string(line.Subscription)
		}
	}
	if line.Kind == wallet.Adjustment && line.Type != invoice.CorrectionLine {
		text.Name = Dotted(text.Name, l.T("kind.adjustment"))
	}
	if line.HasUnitPrice() {
		text.Price = l.Price(line.UnitPrice, b.Currency)
	}
	if line.HasUnitPrice() && !line.Per.IsZero() {
		text.Price = l.T("line.per_package", "price", text.Price, "size", l.Number(line.Per))
	}
	text.Detail = Dotted(text.Detail, Coupon(l, line.Coupon), Dates(l, line.Covers))
	if line.Reverses != 0 {
		text.Detail = Dotted(text.Detail, l.T("invoice.reverses", "invoice", line.Reverses.String()))
	}
	text.TaxRate = l.Exactly(line.Rate) + "%"
	return text
}

func usageLine(l locale.Locale, b *book.Book, line invoice.Line) InvoiceLine {
	unit, value := book.Text{English: line.Unit}, string(line.By)
	if c := b.Charge(line.Charge); c != nil {
		unit, value = c.Unit, valueName(l, c.By, line.By)
	}
	text := InvoiceLine{Name: Dotted(Charge(l, b, line.Charge), value), Quantity: l.Quantity(line.Quantity, unit)}
	if line.HasUnitPrice() && !line.Charged.Equal(line.Quantity) {
		if !line.Quantity.IsZero() { // A smaller allowance can charge for what was used before.
			text.Detail = l.T("invoice.charged_quantity", "quantity", text.Quantity)
		}
		text.Quantity = l.Quantity(line.Charged, unit)
	}
	return text
}

func orderLine(l locale.Locale, b *book.Book, line invoice.Line) InvoiceLine {
	units, _ := line.Quantity.Int64()
	o := subscription.Order{Kind: line.OrderKind, Units: units}
	o.Working.Trial = line.OrderKind == subscription.Purchase && line.Months == 0
	text := InvoiceLine{Name: Dotted(Plan(l, b, line.Plan), OrderKind(l, o)), Detail: string(line.Subscription)}
	if units > 0 {
		text.Quantity = Units(l, b, line.Plan, units)
	}
	if text.Quantity == "" && line.HasUnitPrice() {
		text.Quantity = l.Count(units)
	}
	// A change has the units that result, which are not what it charges for.
	isChange := line.OrderKind == subscription.Upgrade || line.OrderKind == subscription.Downgrade
	if isChange && text.Quantity != "" {
		text.Detail = Dotted(text.Detail, l.T("invoice.changed_to", "units", text.Quantity))
		text.Quantity = ""
	}
	if line.Type == invoice.RefundLine {
		text.Name = Dotted(text.Name, l.T("entry.refund"))
	}
	if line.Months > 0 {
		text.Name = Dotted(text.Name, l.N("count.months", int64(line.Months)))
	}
	if !line.Discount.IsZero() {
		text.Detail = Dotted(text.Detail, l.T("invoice.net_of_discount", "percent", l.Exactly(line.Discount)))
	}
	return text
}

// ChargeSpan names the time that an invoice's bill or order is for, and says if it is an adjustment or a refund.
func ChargeSpan(l locale.Locale, b *book.Book, item invoice.Item) string {
	span := l.Period(b, item.Covers)
	if item.Order != 0 {
		span = Dates(l.In(b.Zone), item.Covers)
	}
	if item.Kind == wallet.Adjustment || item.Kind == wallet.Refund {
		return Dotted(locale.Word(l, "entry", item.Kind), span)
	}
	return span
}
