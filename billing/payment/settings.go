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
	keyPattern    = regexp.MustCompile(`^[sr]k_(test|live)_\w{1,250}$`)
	secretPattern = regexp.MustCompile(`^whsec_[\w+/=]{1,250}$`)
)

// Check refuses malformed keys, and a key of the wrong mode. A sandbox must not move real money, since anyone can
// set its clock, and test cards must not pay real bills.
func (s Settings) Check(sandbox bool) error {
	switch mode := keyPattern.FindStringSubmatch(string(s.Key)); {
	case mode == nil:
		return billing.Invalidf("secret_key", "is not a secret or restricted key, which starts with sk_ or rk_")
	case sandbox && mode[1] == "live":
		return billing.Invalidf("secret_key", "is a live key, but a sandbox accepts only test keys")
	case !sandbox && mode[1] == "test":
		return billing.Invalidf("secret_key",
			"is a test key, which would let anyone top up without paying; use it in a sandbox")
	case s.SigningSecret != "" && !secretPattern.MatchString(string(s.SigningSecret)):
		return billing.Invalidf("signing_secret", "is not a signing secret, which starts with whsec_")
	}
	return nil
}

// Minimums are the smallest charges that the operator has set, by currency.
type Minimums map[money.Currency]money.Amount

// Range returns the amounts that can be charged in a currency.
func (m Minimums) Range(c money.Currency) Range {
	r := Range{Step: step(c)}
	r.Least = r.RoundUp(cmp.Or(m[c], minimumCents[c]*cent, defaultMinimum))
	r.Most = maxUnits * minorUnit(c) / r.Step * r.Step
	return r
}

// ParseMinimums reads a list like "CNY 5, KRW 1000". Its error names the given field.
func ParseMinimums(field, text string) (Minimums, error) {
	m := Minimums{}
	for entry := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",;，；", r) }) {
		code, figure, _ := strings.Cut(strings.TrimSpace(entry), " ")
		currency, badCode := money.ParseCurrency(strings.ToUpper(code))
		amount, badFigure := money.Parse(strings.TrimSpace(figure))
		if badCode != nil || badFigure != nil || amount <= 0 || amount > m.Range(currency).Most {
			return nil, billing.Invalidf(field,
				"has %.40q, which is not a currency and an amount like CNY 5", strings.TrimSpace(entry))
		}
		m[currency] = amount
	}
	return m, nil
}

// String writes the minimums like "CNY 5, KRW 1000".
func (m Minimums) String() string {
	var entries []string
	for _, c := range slices.Sorted(maps.Keys(m)) {
		entries = append(entries, string(c)+" "+m[c].String())
	}
	return strings.Join(entries, ", ")
}

// Offer is the card payment options that a customer is shown.
type Offer struct {
	Connected bool
	Range     Range
	Card      Card
}

// Status describes the connection to Stripe, without its secrets. Its times are real, even in a sandbox.
type Status struct {
	Connected bool
	Signed    bool // There is a signing secret.
	Minimums  Minimums
	HeardAt   time.Time // When the last webhook arrived.
	ReadAt    time.Time // When Stripe's events were last read, to find lost webhooks.
}
