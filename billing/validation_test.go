package billing

import (
	"strings"
	"testing"

	"meterbook/billing/exact"
	"meterbook/billing/money"
)

func validAccount() Account {
	return Account{ID: "acme", Name: "Acme", Email: "pay@example.com", Currency: "USD", Language: English}
}

func TestANewAccountIsRefusedAtItsFirstBadField(t *testing.T) {
	for _, c := range []struct {
		field string
		edit  func(*Account)
	}{
		{"", func(a *Account) { a.Terms.Discount, a.Terms.Tax = exact.Int(100), exact.Scaled(88750, -4) }},
		{"id", func(a *Account) { a.ID, a.Name = "..", "" }},
		{"name", func(a *Account) { a.Name, a.Email = "", "" }},
		{"email", func(a *Account) { a.Email = "Acme <pay@example.com>" }},
		{"tax_id", func(a *Account) { a.TaxID = " 1" }},
		{"address", func(a *Account) { a.Address = "\x00" }},
		{"credit_limit", func(a *Account) { a.CreditLimit = -1 }},
		{"threshold", func(a *Account) { a.Threshold = -1 }},
		{"raised_limits", func(a *Account) { a.Raised = make([]RaisedLimit, 201) }},
		{"discount", func(a *Account) { a.Terms.Discount = exact.Int(101) }},
		{"discount", func(a *Account) { a.Terms.Discount = exact.Int(-1) }},
		{"tax_rate", func(a *Account) { a.Terms.Tax = exact.Scaled(1, -5) }},
		{"language", func(a *Account) { a.Language = "fr" }},
		{"currency", func(a *Account) { a.Currency = "dollars" }},
	} {
		a := validAccount()
		c.edit(&a)
		if _, err := a.CheckedNew(nil); FieldOf(err) != c.field || (err == nil) != (c.field == "") {
			t.Errorf("got %v, want an error in %q", err, c.field)
		}
	}
}

func TestANewAccountIsNormalized(t *testing.T) {
	a := Account{ID: "acme", Name: "Acme", Email: " Pay@Example.com", Currency: "USD", Address: "a\r\nb"}
	a, err := a.CheckedNew(nil)
	if err != nil || a.Email != "pay@example.com" || a.Address != "a\nb" || a.Language != English {
		t.Errorf("got %+v, %v", a, err)
	}
}

func TestAnEditChangesOnlyWhatItsActorMay(t *testing.T) {
	before := validAccount()
	before.Raised = []RaisedLimit{{Name: "jobs"}}
	before.Standing.WarnedThreshold = true
	greedy := func(a *Account) {
		a.ID, a.Currency, a.Cash, a.Credit, a.Standing = "other", "EUR", 1, 1, Standing{}
		a.Name, a.CreditLimit, a.Terms.Discount, a.Raised[0].Name = "New", money.Unit, exact.Int(5), "users"
	}
	for byCustomer, want := range map[bool]string{
		true:  "name New",
		false: "name New, discount 5, credit_limit 1, raised_limits [{  users 0}]",
	} {
		after, err := before.Edited(greedy, byCustomer)
		if got := after.ChangesSince(before); err != nil || got != want {
			t.Errorf("by a customer %t: got %q, %v, want %q", byCustomer, got, err, want)
		}
		if after.ID != "acme" || after.Currency != "USD" || after.Balance() != 0 || !after.Standing.WarnedThreshold {
			t.Errorf("by a customer %t: a fixed field changed: %+v", byCustomer, after)
		}
	}
	if after, _ := before.Edited(func(a *Account) { a.Threshold = 1 }, true); after.Standing.WarnedThreshold {
		t.Error("a new threshold would get no warning")
	}
	if _, err := before.Edited(func(a *Account) { a.Name = "" }, true); FieldOf(err) != "name" {
		t.Errorf("an empty name: got %v", err)
	}
}

func TestAmountsTextsAndTheSellerAreValidated(t *testing.T) {
	seller := func(s Seller) error {
		_, err := s.Checked()
		return err
	}
	for i, c := range []struct {
		err   error
		field string
	}{
		{CheckPositive("amount", 1), ""},
		{CheckPositive("amount", 0), "amount"},
		{CheckRequiredText("reason", "why"), ""},
		{CheckRequiredText("reason", " \n"), "reason"},
		{CheckRequiredText("reason", strings.Repeat("a", 2001)), "reason"},
		{seller(Seller{Name: "Us"}), ""},
		{seller(Seller{}), "name"},
		{seller(Seller{Name: "Us", Email: "us"}), "email"},
		{seller(Seller{Name: "Us", Transfer: "\x00"}), "transfer"},
	} {
		if FieldOf(c.err) != c.field {
			t.Errorf("case %d: got %v, want an error in %q", i, c.err, c.field)
		}
	}
}
