package movein

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/currency"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// values reads one record's cells. It reports every bad one, but only the first problem of each column.
type values struct {
	*record
	problems *Problems
	failed   []string
}

func (v *values) has(column string) bool {
	_, given := v.cells[column]
	return given
}

func (v *values) text(column string) string { return v.cells[column].text }

// ok reports whether all the cells so far were good.
func (v *values) ok() bool {
	for _, c := range v.cells {
		if c.unreadable {
			return false
		}
	}
	return len(v.failed) == 0
}

func (v *values) fail(column, format string, args ...any) {
	if !v.cells[column].unreadable && !slices.Contains(v.failed, column) {
		v.problems.add(v.at(column), column, format, args...)
	}
	v.failed = append(v.failed, column)
}

// check reports an error, if there is one, under a column. That replaces its field, unless the field is an attribute.
func (v *values) check(column string, err error) (ok bool) {
	if e, isShown := errors.AsType[*billing.Error](err); isShown && !strings.Contains(e.Field, ".") {
		v.fail(column, "%s", e.Message)
	} else if err != nil {
		v.fail(column, "%v", err)
	}
	return err == nil
}

// refuse reports each of some reasons under the column that it is about.
func (v *values) refuse(reasons []billing.Reason) {
	about := map[billing.ReasonCode]string{
		billing.OtherCurrency: "product", billing.TermNotOffered: "months", billing.TermTooLong: "expires_at",
		billing.BelowMinimum: "units", billing.AboveMaximum: "units", billing.NotEnoughUnits: "units",
	}
	for _, r := range reasons {
		column := cmp.Or(about[r.Code], "plan")
		v.problems.add(v.at(column), column, "%s", r.Message)
		v.failed = append(v.failed, column)
	}
}

// whole reads a whole number, which is zero if the cell is empty.
func (v *values) whole(column string, least, most int) int {
	n, err := strconv.Atoi(v.text(column))
	if v.has(column) && (err != nil || n < least || n > most) {
		v.fail(column, "must be a whole number from %d to %d", least, most)
		return 0
	}
	return n
}

func (v *values) time(column string) time.Time {
	t, _ := time.Parse(time.RFC3339Nano, v.text(column)) // Read has written it, or it is empty.
	return t
}

// percent reads a percentage. Spreadsheets show 0.19 as 19%, so a number below 1 needs its sign.
func (v *values) percent(column string) exact.Number {
	if !v.has(column) {
		return exact.Number{}
	}
	n, err := exact.Parse(v.text(column))
	switch unit := v.cells[column].unit; {
	case unit != "" && unit != "%":
		v.fail(column, "must be a percentage, not an amount in %.20s", unit)
	case unit == "" && n.Sign() > 0 && n.Cmp(exact.Int(1)) < 0:
		v.fail(column, "%s can mean %s%% or %s%%; write it with the per cent sign", n, n, n.Mul(exact.Int(100)))
	}
	v.check(column, cmp.Or(err, billing.CheckPercent(column, n)))
	return n
}

// signedAmount reads an amount, whose currency sign, if it has one, must be the account's.
func (v *values) signedAmount(column string, c money.Currency) money.Amount {
	if !v.has(column) {
		return 0
	}
	if unit := v.cells[column].unit; unit != "" && c != "" && !isSignOf(unit, c) {
		v.fail(column, "is in %.20s, but the account pays in %s", unit, c)
	}
	amount, err := money.Parse(v.text(column))
	v.check(column, err)
	return amount
}

func (v *values) amount(column string, c money.Currency) money.Amount {
	amount := v.signedAmount(column, c)
	if amount < 0 {
		v.fail(column, "cannot be negative")
	}
	return max(amount, 0)
}

// isSignOf reports whether a unit like $, US$, EUR or 元 can stand for a currency.
func isSignOf(unit string, c money.Currency) bool {
	iso, _ := currency.ParseISO(string(c)) // The currency has been checked.
	narrow := fmt.Sprint(currency.NarrowSymbol(iso))
	country, isSymbol := strings.CutSuffix(unit, narrow)
	local := map[string]money.Currency{"元": "CNY", "RMB": "CNY", "円": "JPY"}
	return strings.EqualFold(unit, string(c)) || isSymbol && strings.HasPrefix(string(c), country) || local[unit] == c
}

// attributes reads a JSON object, or pairs like "members=3; sso=true".
func (v *values) attributes(column string) billing.Data {
	text := v.text(column)
	if strings.HasPrefix(text, "{") {
		data, err := billing.ParseData(text)
		v.check(column, err)
		return data
	}
	data := billing.Data{}
	for pair := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ';' || r == '\n' }) {
		name, value, found := strings.Cut(pair, "=")
		name = strings.TrimSpace(name)
		if _, repeated := data[name]; !found || repeated {
			v.fail(column, "must name each attribute once, like members=3; sso=true")
		}
		data[name] = billing.Datum{Text: strings.TrimSpace(value)}
	}
	return data
}
