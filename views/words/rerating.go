package words

import (
	"strconv"

	"meterbook/billing/bill"
	"meterbook/billing/catalog"
	"meterbook/billing/notice"
	"meterbook/views/locale"
)

// PricesCorrected says that a corrected edition caused a bill, and why there was one. It is empty for any other bill.
func PricesCorrected(l locale.Locale, books *catalog.Catalog, s bill.Summary) string {
	e := books.Version(s.Product, s.ReratedBy)
	if e == nil {
		return ""
	}
	return l.Sentences(
		l.T("bill.prices_corrected", "old", strconv.Itoa(int(e.Replaces)), "new", strconv.Itoa(int(e.Version))),
		l.T("rerate.reason", "reason", e.Reason))
}

func pricesCorrectedNotice(l locale.Locale, f notice.Facts, product string) Message {
	change := l.T("notice.prices_corrected.more", "amount", l.Money(f.Amount, f.Currency))
	if f.Amount < 0 {
		change = l.T("notice.prices_corrected.less", "amount", l.Money(-f.Amount, f.Currency))
	}
	return Message{
		Title: l.T("notice.prices_corrected", "product", product),
		Body: l.Sentences(change, l.T("notice.prices_corrected.balance", "balance", l.Money(f.Balance, f.Currency)),
			l.T("rerate.reason", "reason", f.Detail)),
		Path: "/bills",
	}
}
