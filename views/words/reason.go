package words

import (
	"slices"
	"strings"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/closure"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
	"meterbook/views/locale"
)

// Reason returns the text of a refusal. The price book, which may be nil, names its plans and attributes.
func Reason(l locale.Locale, b *book.Book, currency money.Currency, r billing.Reason) string {
	subject, figure := r.Subject, l.Exactly
	switch r.Code {
	case billing.AccountOverdue, billing.BalanceShort, billing.OverBalanceLimit, billing.NotEnoughCash,
		billing.MoreThanBilled, subscription.MoreThanCharged, wallet.MoreThanEntry, wallet.DebtChanged,
		closure.CashLeft, closure.CreditLeft, closure.DebtLeft, closure.UsageUnbilled:
		figure = func(n exact.Number) string { return l.Price(n, currency) }
	default:
	}
	if b != nil {
		subject = subjectOf(l, b, r)
	}
	show := func(text string) string {
		if n, err := exact.Parse(text); err == nil {
			return figure(n)
		}
		return text
	}
	id := strings.TrimSuffix("reason."+string(r.Code)+"."+r.Case, ".")
	text := l.Known(id, "subject", subject, "have", show(r.Have), "limit", show(r.Limit))
	if text == "" { // Its message is too particular for a pattern.
		text = locale.Capital(r.Message) + "."
	}
	return Dotted(string(r.Resource), text)
}

func subjectOf(l locale.Locale, b *book.Book, r billing.Reason) string {
	switch r.Code {
	case billing.OverLimit, billing.NotInPlan:
		return Label(l, b, r.Subject)
	case billing.NotEnoughUnits:
		if r.Subject == book.CoversResources {
			return locale.Capital(b.Resource.Many(l.Language))
		}
		return Label(l, b, r.Subject)
	case billing.RegionClosed:
		return Region(l, b, billing.RegionID(r.Subject))
	case billing.PlanClosed, billing.MaxResources, billing.NeedsSubscription, billing.NotPrepaid, billing.BelowMinimum,
		billing.AboveMaximum, billing.TrialNotOffered, billing.PlanPrivate:
		return Plan(l, b, billing.PlanID(r.Subject))
	case billing.StrandsData:
		switch r.Case {
		case "plan", "prepaid":
			return Plan(l, b, billing.PlanID(r.Subject))
		case "region":
			return Region(l, b, billing.RegionID(r.Subject))
		}
		return r.Subject
	default:
		return r.Subject
	}
}

// Free says why a record cost nothing; it is empty for one that counted.
func Free(l locale.Locale, r bill.Record) string {
	if r.Voided && !r.VoidedLater {
		return l.T("free.voided")
	}
	if r.Free == "" {
		return ""
	}
	if c := factorOf(r); c != nil {
		return l.T("free.factor_only", "charge", l.Name(c.Name))
	}
	switch {
	case r.Free == rating.NeverCharged:
		return l.T("free.never_charged")
	case r.Free == rating.NotInPlan:
		return l.T("free.not_in_plan", "plan", Plan(l, r.Book, r.Plan))
	case l.Name(r.Meter.Otherwise) != "":
		return l.Name(r.Meter.Otherwise)
	}
	return l.T("free.left_out", "meter", l.Name(r.Meter.Name))
}

// factorOf returns a charge of the record's plan whose factor counts the record, or nil.
func factorOf(r bill.Record) *book.Charge {
	plan := r.Book.Plan(r.Plan)
	if plan == nil {
		return nil
	}
	for _, c := range plan.Charges {
		for _, m := range c.Meters {
			if !slices.Contains(c.Quantity.Uses, m.Index) && r.CountsToward(c, m) {
				return c
			}
		}
	}
	return nil
}
