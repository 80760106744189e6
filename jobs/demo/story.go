package demo

import (
	"cmp"
	_ "embed"
	"fmt"
	"slices"

	"github.com/goccy/go-yaml"

	"meterbook/billing"
	"meterbook/billing/coupon"
	"meterbook/billing/money"
	"meterbook/billing/tax"
	"meterbook/views/auth"
)

//go:embed story.yaml
var storyFile []byte

// story is story.yaml, which explains its fields.
type story struct {
	Password     string
	Admin        billing.Email
	Timezone     string
	Seller       billing.Seller
	TaxRules     tax.Rules `yaml:"tax_rules"`
	Coupons      []coupon.Coupon
	Products     []product
	PriceChanges []priceChange `yaml:"price_changes"`
	Usage        map[string][]pattern
	Customers    []customer
}

type customer struct {
	ID          billing.AccountID
	Name        string
	Owner       billing.AccountID // An earlier customer, whose sign-in opens this account too.
	Currency    money.Currency
	Language    billing.Language
	Address     string
	Country     billing.Country
	TaxID       string `yaml:"tax_id"`
	PaymentDays int    `yaml:"payment_days"`
	Steps       []step // In their order.
}

func readStory() (st story, err error) {
	if err := yaml.UnmarshalWithOptions(storyFile, &st, yaml.Strict()); err != nil {
		return st, fmt.Errorf("parsing story.yaml: %w", err)
	}
	return st, nil
}

// days returns how many days ago the story begins.
func (st story) days() (days int) {
	for _, c := range st.Customers {
		days = max(days, c.joined())
	}
	return days
}

// signIns lists the admin, and then each customer who has a password.
func (st story) signIns() []auth.Hint {
	all := []auth.Hint{{Email: string(st.Admin), Password: st.Password, About: "demo.admin", Staff: true}}
	for _, c := range st.Customers {
		if c.hasPassword() {
			all = append(all, auth.Hint{
				Email: string(c.email()), Password: st.Password, About: "demo." + string(c.ID), Name: c.Name,
			})
		}
	}
	return all
}

// joined returns how many days ago the account was created.
func (c customer) joined() int { return c.Steps[0].Ago }

func (c customer) email() billing.Email { return billing.Email(cmp.Or(c.Owner, c.ID)) + "@example.com" }

// hasPassword reports whether the customer has a sign-in of its own. Nobody can sign in to a closed account.
func (c customer) hasPassword() bool {
	return c.Owner == "" && !slices.ContainsFunc(c.Steps, func(s step) bool { return s.Close != "" })
}
