package words

import (
	"net/url"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/notice"
	"meterbook/views/locale"
)

// Message is a notice in words.
type Message struct {
	Title string
	Body  string
	Path  string // The page on which to act on it.
}

// Notice words a notice, for the inbox and for every channel.
func Notice(l locale.Locale, books *catalog.Catalog, n notice.Notice) Message {
	f, key := n.Facts, "notice."+string(n.Kind)
	product := string(f.Product)
	if e := books.At(f.Product, n.At); e != nil {
		l, product = l.For(e.Book), l.Name(e.Name)
	}
	pairs := []string{
		"account", string(f.Account), "product", product, "subscription", string(f.Subscription), "resources", concerned(l, f),
		"amount", l.Money(f.Amount, f.Currency), "balance", l.Money(f.Balance, f.Currency), "date", l.Time(f.Date), "deadline", l.Time(f.Deadline),
	}
	var body, then string
	switch n.Kind {
	case notice.BudgetReached, notice.BudgetForecast:
		return budgetNotice(l, n, product)
	case notice.Suspended:
		body = l.T(key+"."+string(f.Cause), pairs...)
	case notice.ReleaseWarning:
		body, then = l.T(key+".body", pairs...), l.T(key+"."+string(f.Cause), pairs...)
	default:
		body = l.T(key+".body", pairs...)
	}
	if then == "" && f.Deadline.After(n.At) {
		then = l.T(key+".deadline", pairs...)
	}
	if f.Detail != "" {
		then = l.Sentences(then, l.T("notice.detail", "detail", f.Detail))
	}
	return Message{Title: l.T(key, pairs...), Body: l.Sentences(body, then), Path: pathOf(n)}
}

func concerned(l locale.Locale, f notice.Facts) string {
	var names []string
	for _, id := range f.Resources {
		names = append(names, string(id))
	}
	if more := f.Count - len(names); more > 0 {
		return l.N("list.more", int64(more), "list", l.List(names))
	}
	if len(names) == 0 {
		return string(f.Subscription)
	}
	return l.List(names)
}

func pathOf(n notice.Notice) string {
	switch f := n.Facts; {
	case n.Account == "" && f.Account != "":
		return "/admin/customers/" + url.PathEscape(string(f.Account))
	case n.Account == "":
		return "/admin"
	case f.Order != 0:
		return "/orders/" + f.Order.String()
	case f.Subscription != "":
		return "/subscriptions/" + url.PathEscape(string(f.Subscription))
	case f.Count > 0 && (f.Cause != billing.ByDebt || n.Kind == notice.Released):
		return "/resources"
	}
	return "/top-up"
}
