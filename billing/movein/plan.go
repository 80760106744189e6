package movein

import (
	"maps"
	"reflect"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/subscription"
	"meterbook/billing/tax"
)

// Facts are what the database holds that bears on a file.
type Facts struct {
	Catalog   *catalog.Catalog
	Languages []billing.Language
	TaxRules  tax.Rules
	Now       time.Time
	Imported  map[Key]Digests // All that any import has stored.
	// Owners has, for each kind, the file's ids that are in use, with their accounts.
	Owners map[Kind]map[string]billing.AccountID
	// Accounts has those of File.Growing that exist.
	Accounts map[billing.AccountID]Existing
}

// planLifetime is for how long a plan for new accounts can be stored with the time at which it was made.
const planLifetime = time.Minute

// StillHold reports whether a plan that was made from the facts can be stored under some later ones. That is never so
// for a file that adds to an account, which may have changed in any way.
func (f Facts) StillHold(later Facts) bool {
	return len(f.Accounts) == 0 && f.Catalog == later.Catalog && later.Now.Sub(f.Now).Abs() < planLifetime &&
		reflect.DeepEqual(f.TaxRules, later.TaxRules) && len(f.Imported) == len(later.Imported) &&
		maps.EqualFunc(f.Owners, later.Owners, maps.Equal)
}

// Existing is an account that a file adds to.
type Existing struct {
	Stored            billing.Account
	LiveSubscriptions []subscription.Subscription
	LiveResources     []billing.Resource
}

// Customer is what is to be stored for one account.
type Customer struct {
	Account       billing.Account
	IsNew         bool
	Opening       Opening
	Subscriptions []subscription.Quote
	Resources     []Resource
	Records       map[Key]Digests // By which a later file recognises all this.
}

type planner struct {
	Facts
	file    *File
	preview Preview
	// unpadded finds an imported id by its form without leading zeros.
	unpadded map[Key]string
	seen     map[Key]*record // By kind and id alone, since those are shared by all accounts.
}

// Plan returns what is new in the file, and a preview that counts it. With any problem, there is nothing to store.
func (f *File) Plan(facts Facts) ([]Customer, Preview) {
	p := planner{Facts: facts, file: f, unpadded: map[Key]string{}, seen: map[Key]*record{}}
	p.preview = Preview{
		Rows: f.rows, Notes: f.notes, New: Counts{}, Known: Counts{},
		Problems: Problems{First: slices.Clone(f.problems.First), Count: f.problems.Count},
	}
	for key := range facts.Imported {
		p.unpadded[key.withoutZeros()] = key.ID
	}
	var customers []Customer
	for _, account := range f.accounts {
		if c := p.customer(account); len(c.Records) > 0 {
			customers = append(customers, c)
		}
	}
	if p.preview.Problems.Count > 0 {
		return nil, p.preview
	}
	return customers, p.preview
}

func (p *planner) customer(account *record) Customer {
	c := Customer{Account: p.Accounts[account.Account].Stored, Records: map[Key]Digests{}}
	_, exists := p.Owners[AccountKind][account.ID]
	if !exists || len(account.cells) > 0 { // A row that has only the id adds to an account, however that was made.
		if v := p.admit(account, &c); v != nil {
			c.IsNew = true
			c.Account = p.newAccount(v)
			c.Opening = p.opening(v, c.Account)
		}
	}
	var rows []*values
	for _, r := range account.holdings {
		if v := p.admit(r, &c); v != nil {
			v.check(string(r.Kind), billing.CheckID(string(r.Kind), r.ID))
			v.check("account", c.Account.CheckOpen())
			rows = append(rows, v)
		}
	}
	if len(rows) > 0 {
		p.addHoldings(&c, rows)
	}
	return c
}

// admit returns the values of a record that is new. Any other must be as it was imported.
func (p *planner) admit(r *record, c *Customer) *values {
	v := &values{record: r, problems: &p.preview.Problems}
	idColumn, shared := string(r.Kind), Key{Kind: r.Kind, ID: r.ID}
	owner, inUse := p.Owners[r.Kind][r.ID]
	switch padded, first := p.unpadded[r.withoutZeros()], p.seen[shared]; {
	case p.Imported[r.Key] != nil:
		p.compare(v, p.Imported[r.Key])
	case first != nil:
		v.fail(idColumn, "%.60q belongs to the account %.60q on %s; ids are shared by all accounts",
			r.ID, first.Account, first.place)
	case inUse && r.Kind == AccountKind:
		v.fail(idColumn, "%.60q exists, and was not imported; to add to it, leave its other columns empty", r.ID)
	case inUse:
		v.fail(idColumn, "%.60q exists in the account %.60q", r.ID, owner)
	case padded != "" && p.file.records[r.withID(padded)] == nil:
		v.fail(idColumn, "%.60q was imported as %.60q; a spreadsheet may have changed its leading zeros", r.ID, padded)
	default:
		p.seen[shared] = r
		p.preview.New[r.Kind]++
		c.Records[r.Key] = r.digests()
		return v
	}
	return nil
}

// compare reports each cell that differs from what was imported. A column that the file lacks says nothing.
func (p *planner) compare(v *values, imported Digests) {
	now := v.digests()
	for _, c := range p.file.columns {
		if now[c.name] != imported[c.name] {
			v.fail(c.name, "differs from what was imported for the %s %.60q; restore the cell, and make the change in the console",
				v.Kind, v.ID)
		}
	}
	if v.ok() {
		p.preview.Known[v.Kind]++
	}
}
