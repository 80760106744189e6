package closure_test

import (
	"fmt"
	"testing"

	"meterbook/billing/closure"
	"meterbook/billing/money"
)

func TestWhatOfABalanceKeepsAnAccountOpen(t *testing.T) {
	amount := func(text string) money.Amount {
		a, err := money.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		return a
	}
	for _, c := range []struct {
		currency                     money.Currency
		cash, credit, rounding, want string
	}{
		{"USD", "0", "0", "0", ""},
		{"USD", "0.009", "0.009", "0", ""},
		{"USD", "0.006", "0", "0.004", ""},
		{"USD", "0.011", "0", "-0.011", ""},
		{"USD", "85.596", "0", "0.004", "cash_left 85.59;"},
		{"USD", "82.864", "0", "-0.004", "cash_left 82.86;"},
		{"USD", "-17.136", "0", "-0.004", "debt_left 17.14;"},
		{"USD", "-0.01", "0", "0", "debt_left 0.01;"},
		{"USD", "1", "5", "0", "credit_left 5;cash_left 1;"},
		{"JPY", "0.9", "0", "0", ""},
	} {
		s := closure.Settlement{
			Currency: c.currency, Cash: amount(c.cash), Credit: amount(c.credit), Rounding: amount(c.rounding),
		}
		got := ""
		for _, o := range s.Obstacles(false) {
			got += fmt.Sprint(o.Code, " ", o.Amount, ";")
			switch o.Code {
			case closure.CashLeft:
				s.Cash -= o.Amount
			case closure.DebtLeft:
				s.Cash += o.Amount
			}
		}
		if got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
		if left := s.Obstacles(true); len(left) > 0 {
			t.Errorf("%+v: after the payment that was asked for, there is still %v", c, left)
		}
	}
}

func TestRedacting(t *testing.T) {
	r := closure.NewRedactor([]string{"Ann", "ann@example.com", "1 Elm St. (rear)\r\nLeeds", "王伟", "a", ""})
	for text, want := range map[string]string{
		"ANN wrote from ann@example.com": "[erased] wrote from [erased]",
		"a planned annual fee":           "a planned annual fee",
		"to 1 Elm St. (rear), Leeds":     "to [erased], [erased]",
		"退款给王伟先生":                        "退款给[erased]先生",
	} {
		if got := r.Redact(text); got != want || r.Finds(text) != (text != want) {
			t.Errorf("%q became %q", text, got)
		}
	}
}
