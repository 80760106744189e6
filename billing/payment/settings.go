package payment

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
)

// Settings connect an installation to Stripe. They are stored as JSON, so the names are fixed.
type Settings struct {
	Key           billing.Secret `json:"key"`
	SigningSecret billing.Secret `json:"signing_secret"`
	Minimums      Minimums       `json:"minimums"`
}

var (
	keyShape    = regexp.MustCompile(`^[sr]k_(test|live)_\w{1,250}$`)
	secretShape = regexp.MustCompile(`^whsec_[\w+/=]{1,250}$`)
)

// Check refuses settings that a database must not use. Real money never meets
// a clock that anyone can move, and test cards never pay real bills.
func (s Settings) Check(sandbox bool) error {
	switch mode := keyShape.FindStringSubmatch(string(s.Key)); {
	case mode == nil:
		return billing.Invalidf("secret_key", "is not a secret or restricted key, which starts with sk_ or rk_")
	case sandbox && mode[1] == "live":
		return billing.Invalidf("secret_key", "is a live key, and a sandbox takes only a test key")
	case !sandbox && mode[1] == "test":
		return billing.Invalidf("secret_key", "is a test key, with which anyone could pay for nothing; try it in a sandbox")
	case s.SigningSecret != "" && !secretShape.MatchString(string(s.SigningSecret)):
		return billing.Invalidf("signing_secret", "is not a signing secret, which starts with whsec_")
	}
	return nil
}

// Minimums are the smallest charges that the operator has set.
type Minimums map[money.Currency]money.Amount

// Range returns what can be charged in a currency.
func (m Minimums) Range(c money.Currency) Range {
	r := Range{Step: step(c)}
	r.Least, r.Most = r.Cover(cmp.Or(m[c], leastCents[c]*cent, otherLeast)), maxUnits*unit(c)/r.Step*r.Step
	return r
}

// ParseMinimums reads what String writes.
func ParseMinimums(field, text string) (Minimums, error) {
	m := Minimums{}
	for entry := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",;，；", r) }) {
		code, figure, _ := strings.Cut(strings.TrimSpace(entry), " ")
		currency, badCode := money.ParseCurrency(strings.ToUpper(code))
		amount, badFigure := money.Parse(strings.TrimSpace(figure))
		if badCode != nil || badFigure != nil || amount <= 0 || amount > m.Range(currency).Most {
			return nil, billing.Invalidf(field, "has %.40q, which is not a currency and an amount like CNY 5", strings.TrimSpace(entry))
		}
		m[currency] = amount
	}
	return m, nil
}

// String is like "CNY 5, KRW 1000".
func (m Minimums) String() string {
	var entries []string
	for _, c := range slices.Sorted(maps.Keys(m)) {
		entries = append(entries, string(c)+" "+m[c].String())
	}
	return strings.Join(entries, ", ")
}

// Offer is what a customer can do by card.
type Offer struct {
	Connected bool
	Range     Range
	Card      Card
}

// Status is the connection without its secrets. Its times are real.
type Status struct {
	Connected bool
	Signed    bool // There is a signing secret.
	Minimums  Minimums
	HeardAt   time.Time // The last webhook.
	ReadAt    time.Time // The last search for lost ones.
}
