package words

import (
	"net/url"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/notice"
	"meterbook/views/locale"
)

// Measured names what a quota or an included quantity counts: its meter, or else its charge.
func Measured(l locale.Locale, b *book.Book, meter billing.MeterID, charge billing.ChargeID) string {
	if meter == "" {
		return locale.Capital(Charge(l, b, charge))
	}
	if i := slices.IndexFunc(b.Meters, func(m *book.Meter) bool { return m.ID == meter }); i >= 0 {
		return locale.Capital(l.Name(b.Meters[i].Name))
	}
	return string(meter)
}

// usageNotice is the text of a notice about a block, a quota or an included quantity. The pairs are every notice's.
func usageNotice(l locale.Locale, e *catalog.Edition, n notice.Notice, pairs []string) Message {
	f := n.Facts
	plan, what := string(f.Plan), string(f.Meter)+string(f.Charge)
	if e != nil {
		plan = Plan(l, e.Book, f.Plan)
		what = Measured(l, e.Book, f.Meter, f.Charge)
	}
	pairs = append(pairs, "plan", plan, "what", what,
		"percent", l.Count(f.Percent), "used", l.Number(f.Used), "limit", l.Number(f.Limit))
	if f.Cause == billing.ByNoFunds { // Of two pairs with one name, the first counts.
		pairs = append([]string{
			"balance", l.Headline(f.Balance.Number(), f.Currency), "unbilled", l.Headline(f.Unbilled.Number(), f.Currency),
			"amount", l.Money(Payable(f.Amount, f.Currency), f.Currency),
		}, pairs...)
	}
	key := "notice." + string(n.Kind)
	keys, path := usageNoticeKeys(n, key)
	var sentences []string
	for _, key := range keys {
		sentences = append(sentences, l.T(key, pairs...))
	}
	return Message{Title: l.T(key, pairs...), Body: l.Sentences(sentences...), Path: path}
}

// usageNoticeKeys chooses the sentences, and the page that has the way out.
func usageNoticeKeys(n notice.Notice, key string) (sentences []string, path string) {
	f := n.Facts
	resources := "/resources"
	if f.Count == 1 {
		resources += "/" + url.PathEscape(string(f.Resources[0]))
	}
	switch {
	case n.Kind == notice.QuotaReached:
		return []string{key + ".body"}, resources
	case n.Kind == notice.IncludedReached && f.Count > 0:
		return []string{key + ".body", key + ".resource"}, resources
	case n.Kind == notice.IncludedReached:
		return []string{key + ".body"}, "/"
	case f.Cause == billing.ByQuota:
		return []string{key + ".over_quota"}, resources
	case f.Cause == billing.ByBudget:
		return []string{key + ".over_budget"}, "/budgets"
	}
	cause := key + ".no_funds"
	if f.Unbilled == 0 {
		cause += ".billed"
	}
	if f.Amount > 0 {
		return []string{cause, key + ".no_funds.more"}, "/top-up"
	}
	return []string{cause, key + ".no_funds.any"}, "/top-up"
}
