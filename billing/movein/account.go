package movein

import (
	"cmp"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
)

// Opening is the money that an account brings along.
type Opening struct {
	Cash            money.Amount // Negative for a debt.
	Credit          money.Amount
	CreditExpiresAt time.Time // Zero for never.
	DebtDueAt       time.Time // Zero without a debt.
}

// Arrears returns what keeps an account that pays in advance from being overdue until its opening debt is due.
func (o Opening) Arrears(a billing.Account) billing.Arrears {
	if a.HasTerms() || -o.Cash <= a.CreditLimit {
		return billing.Arrears{}
	}
	return billing.Arrears{Carried: -o.Cash, CarriedUntil: o.DebtDueAt}
}

// overdueAt returns when the opening debt makes an account overdue, or the zero time.
func (o Opening) overdueAt(a billing.Account, now time.Time) time.Time {
	switch overLimit := -o.Cash > a.CreditLimit; {
	case a.HasTerms() && !a.IsUnlimited() && overLimit:
		return now
	case a.HasTerms() || overLimit:
		return o.DebtDueAt
	}
	return time.Time{}
}

// newAccount reads an account's details. Its currency is empty if that is bad.
func (p *planner) newAccount(v *values) billing.Account {
	a := billing.Account{
		ID: v.Account, Name: v.text("name"), Address: v.text("address"), TaxID: v.text("tax_id"), CreatedAt: p.Now,
		PaymentDays: v.whole("payment_days", 0, billing.MaxPaymentDays),
	}
	v.check("account", billing.CheckID("account", a.ID))
	v.check("name", billing.CheckName("name", a.Name))
	v.check("address", billing.CheckText("address", a.Address))
	if a.TaxID != "" {
		v.check("tax_id", billing.CheckName("tax_id", a.TaxID))
	}
	var err error
	a.Email, err = billing.ParseEmail("email", v.text("email"))
	v.check("email", err)
	a.Country, err = billing.ParseCountry("country", v.text("country"))
	v.check("country", err)
	language, _ := billing.ParseLanguage(v.text("language"))
	a.Language = cmp.Or(language, billing.Language(v.text("language")), billing.English)
	v.check("language", billing.CheckLanguage(a.Language, p.Languages))
	a.Currency = p.currency(v)
	a.CreditLimit = v.amount("credit_limit", a.Currency)
	a.Terms.Discount = v.percent("discount")

	var rate *exact.Number
	if v.has("tax_rate") {
		rate = new(v.percent("tax_rate"))
	}
	a.SetTax(rate, billing.TaxCategory(v.text("tax_category")))
	err = billing.CheckTax("", a.Terms.Tax, a.TaxCategory)
	v.check(billing.FieldOf(err), err)
	if v.ok() {
		a, err = a.CheckedNew(p.Languages)
		v.check(billing.FieldOf(err), err)
		a.Terms = p.TaxRules.RatesFor(a)
	}
	return a
}

// currency reads an account's currency, which may be left out while everything is sold in one.
func (p *planner) currency(v *values) money.Currency {
	if !v.has("currency") {
		if sold := p.Catalog.Currencies(); len(sold) == 1 {
			return sold[0]
		}
		v.fail("currency", "is missing")
		return ""
	}
	c, err := money.ParseCurrency(v.text("currency"))
	if !v.check("currency", err) {
		return ""
	}
	return c
}

// opening reads an account's money. A debt is never due at once, so that there is time to correct a mistake before the
// customer is told of it.
func (p *planner) opening(v *values, a billing.Account) Opening {
	cash, debt := v.signedAmount("cash", a.Currency), v.amount("debt", a.Currency)
	o := Opening{Cash: cash - debt, Credit: v.amount("credit", a.Currency), CreditExpiresAt: v.time("credit_expires_at")}
	switch {
	case cash != 0 && debt != 0:
		v.fail("debt", "cannot be given together with cash; give the difference")
	case o.Cash < 0 && o.Credit != 0:
		v.fail("credit", "cannot be given together with a debt, which it would pay; give the difference")
	}
	if _, err := money.Sum(o.Cash, o.Credit); err != nil {
		v.fail("credit", "and cash together cannot exceed %s", money.Limit)
	}
	switch {
	case v.has("credit_expires_at") && !v.has("credit"):
		v.fail("credit_expires_at", "is for credit only; cash never expires")
	case v.has("credit_expires_at"):
		p.checkAhead(v, "credit_expires_at", "leave out credit that has expired")
	}
	if o.Cash < 0 {
		dueAt := cmp.Or(v.time("debt_due_at"), p.Now.AddDate(0, 0, a.PaymentDays))
		o.DebtDueAt = calendar.Later(dueAt, p.Now.Add(subscription.Grace))
	} else if v.has("debt_due_at") && v.ok() {
		v.fail("debt_due_at", "is given, but there is no debt")
	}
	return o
}

// checkAhead reports a time that has passed, with some advice.
func (p *planner) checkAhead(v *values, column, advice string) {
	if !v.time(column).After(p.Now) {
		v.fail(column, "%s has passed; %s", v.text(column), advice)
	}
}
