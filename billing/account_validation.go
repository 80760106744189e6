package billing

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// maxRaisedLimits is how many raised limits an account can have.
const maxRaisedLimits = 200

// CheckedNew validates an account that is about to be created, and returns it with its details normalized.
func (a Account) CheckedNew(offered []Language) (Account, error) {
	if err := CheckID("id", a.ID); err != nil {
		return a, err
	}
	a.Language = cmp.Or(a.Language, English)
	a, err := a.checked()
	if err != nil {
		return a, err
	}
	if err := CheckLanguage(a.Language, offered); err != nil {
		return a, err
	}
	if _, err := money.ParseCurrency(string(a.Currency)); err != nil {
		return a, Invalidf("currency", "is invalid: %v", err)
	}
	return a, nil
}

// Edited returns the account after an edit, validated and normalized. Changes to its id, currency, balance and
// standing are ignored, and so are a customer's changes to their own rates and limits.
func (a Account) Edited(edit func(*Account), byCustomer bool) (Account, error) {
	next := a
	next.Raised = slices.Clone(a.Raised)
	edit(&next)

	next.ID = a.ID
	next.Currency = a.Currency
	next.Cash, next.Credit = a.Cash, a.Credit
	next.Standing = a.Standing
	next.Arrears = a.Arrears
	if byCustomer {
		next.Terms = a.Terms
		next.TaxCategory = a.TaxCategory
		next.PaymentDays = a.PaymentDays
		next.CreditLimit = a.CreditLimit
		next.Raised = a.Raised
	}
	if next.TaxCategory == "" && a.TaxCategory == "" && !next.Terms.Tax.Equal(a.Terms.Tax) {
		next.TaxCategory = TaxStandard // Setting a rate makes it the account's own.
	}
	if next.Threshold != a.Threshold {
		next.Standing.WarnedThreshold = false // A new threshold gets its own warning.
	}
	return next.checked()
}

// checked validates the details that can be edited, apart from the language, and normalizes the two addresses.
func (a Account) checked() (Account, error) {
	var emailErr, countryErr, taxIDErr error
	a.Email, emailErr = ParseEmail("email", string(a.Email))
	a.Country, countryErr = ParseCountry("country", string(a.Country))
	if a.TaxCategory != "" {
		a.Terms = a.Terms.WithTax(a.Terms.Tax, a.TaxCategory)
	}
	a.Address = strings.ReplaceAll(a.Address, "\r\n", "\n")
	if a.TaxID != "" {
		taxIDErr = CheckName("tax_id", a.TaxID)
	}
	err := cmp.Or(CheckName("name", a.Name), emailErr, countryErr, taxIDErr, CheckText("address", a.Address))
	if err != nil {
		return a, err
	}
	switch {
	case a.CreditLimit < 0:
		return a, Invalidf("credit_limit", "cannot be negative")
	case a.Threshold < 0:
		return a, Invalidf("threshold", "cannot be negative")
	case a.PaymentDays < 0 || a.PaymentDays > MaxPaymentDays:
		return a, Invalidf("payment_days", "must be a number of days from 0 to %d", MaxPaymentDays)
	case len(a.Raised) > maxRaisedLimits:
		return a, Invalidf("raised_limits", "has more than %d entries", maxRaisedLimits)
	}
	return a, cmp.Or(CheckPercent("discount", a.Terms.Discount), CheckTax("", a.Terms.Tax, a.TaxCategory))
}

// CheckPercent refuses a number that is not a percentage.
func CheckPercent(field string, n exact.Number) error {
	if n.Sign() < 0 || n.Cmp(exact.Int(100)) > 0 || !n.Round(4, exact.Down).Equal(n) {
		return Invalidf(field, "must be a percentage from 0 to 100, with at most 4 decimal places")
	}
	return nil
}

// ChangesSince lists the details that differ from an earlier state of the account, with their new values, for the
// audit log.
func (a Account) ChangesSince(before Account) string {
	old := before.details()
	changed := slices.DeleteFunc(a.details(), func(detail string) bool { return slices.Contains(old, detail) })
	return strings.Join(changed, ", ")
}

// Summary gives a new account's currency, and those of its tax details and terms that are set, for the audit log.
func (a Account) Summary() string {
	plain := Account{Name: a.Name, Email: a.Email, Language: a.Language}
	return strings.TrimSuffix(string(a.Currency)+", "+a.ChangesSince(plain), ", ")
}

func (a Account) details() []string {
	return []string{
		"name " + a.Name,
		"email " + string(a.Email),
		"language " + string(a.Language),
		"address " + a.Address,
		"country " + string(a.Country),
		"tax_id " + a.TaxID,
		"discount " + a.Terms.Discount.String(),
		"tax_rate " + a.Terms.Tax.String(),
		"tax_category " + cmp.Or(string(a.TaxCategory), string(a.Terms.Category())+" by the tax rules"),
		fmt.Sprint("payment_days ", a.PaymentDays),
		"credit_limit " + a.CreditLimit.String(),
		"threshold " + a.Threshold.String(),
		fmt.Sprint("raised_limits ", a.Raised),
	}
}
