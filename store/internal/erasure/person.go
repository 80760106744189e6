package erasure

import (
	"regexp"
	"slices"
	"strings"

	"meterbook/billing"
	"meterbook/billing/closure"
	"meterbook/billing/invoice"
	"meterbook/store/db"
)

// Person is every name and address that an account and its users are known to have had.
type Person struct {
	Account billing.AccountID
	emails  []string
	others  []string // Names, postal addresses and tax ids.
}

var emailPattern = regexp.MustCompile(`[^\s,]+@[^\s,]+`)

// FindPerson collects an account's names and addresses. It must run before its users are deleted.
func FindPerson(tx *db.Tx, a billing.Account) (Person, error) {
	p := Person{Account: a.ID, emails: []string{string(a.Email)}, others: []string{a.Name, a.Address, a.TaxID}}
	mentions, err := db.Values[string](tx, `SELECT email FROM users WHERE account_id = $1
		UNION SELECT email FROM links WHERE account_id = $1
		UNION SELECT d.address FROM deliveries d JOIN notices n ON n.id = d.notice_id
			WHERE n.account_id = $1 AND d.channel_id IS NULL
		UNION SELECT subject || ' ' || detail FROM audit WHERE account_id = $1
			AND (action LIKE 'user.%' OR action IN ('account.change', 'portal_link.create'))`, a.ID)
	if err != nil {
		return p, err
	}
	p.emails = append(p.emails, emailPattern.FindAllString(strings.Join(mentions, " "), -1)...)
	names, err := db.Values[string](tx, `SELECT DISTINCT subject FROM audit
		WHERE account_id = $1 AND action IN ('account.create', 'account.change')`, a.ID)
	if err != nil {
		return p, err
	}
	p.others = append(p.others, names...)
	err = db.Each(tx, func(v *invoice.Parties) []any { return []any{db.JSON(v)} }, func(v invoice.Parties) error {
		p.emails = append(p.emails, string(v.Buyer.Email))
		p.others = append(p.others, v.Buyer.Name, v.Buyer.Address, v.Buyer.TaxID)
		return nil
	}, `SELECT DISTINCT parties FROM invoices WHERE account_id = $1`, a.ID)
	return p, err
}

// Redact takes the person's names and addresses out of a text. The account's id stays, even if it is also its name.
func (p Person) Redact(text string) string { return closure.NewRedactor(p.terms()).Redact(text) }

func (p Person) terms() []string {
	return slices.DeleteFunc(slices.Concat(p.emails, p.others), func(term string) bool { return term == string(p.Account) })
}

// withoutShared leaves out the names and e-mail addresses that a user or another account still has.
func (p Person) withoutShared(tx *db.Tx) (Person, error) {
	w := new(db.Where)
	query := `SELECT email FROM users WHERE ` + w.Bind(db.In(tx, "email", p.emails)) +
		w.Bind(` UNION SELECT email FROM accounts WHERE id <> ? AND `, p.Account) + w.Bind(db.In(tx, "email", p.emails)) +
		w.Bind(` UNION SELECT name FROM accounts WHERE id <> ? AND `, p.Account) + w.Bind(db.In(tx, "name", p.others))
	shared, err := db.Values[string](tx, query, w.Args...)
	isShared := func(term string) bool { return slices.Contains(shared, term) }
	p.emails = slices.DeleteFunc(slices.Clone(p.emails), isShared)
	p.others = slices.DeleteFunc(slices.Clone(p.others), isShared)
	return p, err
}
