package words

import (
	"cmp"
	"time"

	"meterbook/billing/notice"
	"meterbook/views/locale"
)

func budgetNotice(l locale.Locale, n notice.Notice, product string) Message {
	f := n.Facts
	key := "notice." + string(n.Kind)
	month := f.Month
	if t, err := time.Parse("2006-01", month); err == nil {
		month = l.In(time.UTC).Month(t)
	}
	pairs := []string{
		"scope", cmp.Or(product, l.T("line.account")), "month", month, "percent", l.Count(f.Percent),
		"amount", l.Money(f.Amount, f.Currency), "spent", l.About(f.Spent.Number(), f.Currency),
	}
	effect := l.T("notice.budget.warns")
	if f.Stops {
		effect = l.T("notice.budget.stops")
	}
	return Message{Title: l.T(key, pairs...), Body: l.Sentences(l.T(key+".body", pairs...), effect), Path: "/budgets"}
}
