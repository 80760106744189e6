// Package movein reads a spreadsheet of existing customers, and plans how they are taken over: their accounts, opening
// balances, resources and running subscriptions. Its problems are in English, like those of a usage file.
package movein

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"

	"meterbook/billing/usagefile/table"
)

// Kind is what some of a row's columns describe. It is stored, so the values are fixed.
type Kind string

// The kinds of record. Each has its id in the column of the same name.
const (
	AccountKind      Kind = "account"
	ResourceKind     Kind = "resource"
	SubscriptionKind Kind = "subscription"
)

// Kinds returns every kind of record.
func Kinds() []Kind { return []Kind{AccountKind, ResourceKind, SubscriptionKind} }

type column struct {
	name    string
	of      Kind // Empty if a row's resource and subscription share it.
	holds   table.Kind
	aliases string
}

// columns are in the template's order. There is no alias for balance, whose sign differs from one system to the next, or
// for created, which would bill the past.
var columns = []column{
	{"account", AccountKind, table.Text, "id account_id customer_id"},
	{"name", AccountKind, table.Text, "account_name customer_name"},
	{"email", AccountKind, table.Text, "email_address"},
	{"currency", AccountKind, table.Text, ""},
	{"language", AccountKind, table.Text, ""},
	{"address", AccountKind, table.Text, ""},
	{"country", AccountKind, table.Text, ""},
	{"tax_id", AccountKind, table.Text, "vat_id vat_number"},
	{"tax_rate", AccountKind, table.Amount, "vat_rate"},
	{"tax_category", AccountKind, table.Text, ""},
	{"discount", AccountKind, table.Amount, ""},
	{"credit_limit", AccountKind, table.Amount, ""},
	{"payment_days", AccountKind, table.Number, ""},
	{"cash", AccountKind, table.Amount, "opening_cash"},
	{"credit", AccountKind, table.Amount, "opening_credit"},
	{"credit_expires_at", AccountKind, table.WallTime, "credit_expiry credit_expires"},
	{"debt", AccountKind, table.Amount, "opening_debt"},
	{"debt_due_at", AccountKind, table.WallTime, ""},
	{"product", "", table.Text, ""},
	{"plan", "", table.Text, ""},
	{"region", "", table.Text, ""},
	{"resource", ResourceKind, table.Text, "resource_id"},
	{"resource_name", ResourceKind, table.Text, ""},
	{"attributes", ResourceKind, table.Text, ""},
	{"bill_from", ResourceKind, table.WallTime, ""},
	{"subscription", SubscriptionKind, table.Text, "subscription_id"},
	{"units", SubscriptionKind, table.Number, "seats"},
	{"expires_at", SubscriptionKind, table.WallTime, "expiry expires"},
	{"months", SubscriptionKind, table.Number, "renewal_months"},
	{"unit_price", SubscriptionKind, table.Amount, ""},
	{"renewal", SubscriptionKind, table.Text, "renewal_mode"},
	{"trial", SubscriptionKind, table.Boolean, ""},
}

// Header returns the names of the columns, for a template.
func Header() (names []string) {
	for _, c := range columns {
		names = append(names, c.name)
	}
	return names
}

func (c column) describes(kind Kind) bool { return c.of == kind || c.of == "" && kind != AccountKind }

func tableColumns() (all []table.Column) {
	for _, c := range columns {
		all = append(all, table.Column{
			Name: c.name, Aliases: strings.Fields(c.aliases), Kind: c.holds, Required: c.name == string(AccountKind),
		})
	}
	return all
}

// describeUnknown says what to do about a column that is not in the template. It suggests the name that is spelled most
// like its title, unless more than half of the letters differ.
func describeUnknown(title string) string {
	distance := func(name string) int { return levenshtein.ComputeDistance(strings.ToLower(title), name) }
	nearest := slices.MinFunc(Header(), func(a, b string) int { return distance(a) - distance(b) })
	suggestion := ""
	if 2*distance(nearest) <= max(len(nearest), utf8.RuneCountInString(title)) {
		suggestion = ", and the nearest is " + nearest
	}
	return fmt.Sprintf("the column %.60q is unknown%s; rename it, or ignore unknown columns", title, suggestion)
}
