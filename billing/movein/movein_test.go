package movein_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/movein"
	"meterbook/billing/subscription"
)

var now = time.Date(2026, 4, 10, 0, 0, 0, 0, time.UTC)

// books has saas, in USD and UTC, with its plan pro closed; and maxcompute-cn, in CNY and Shanghai's time.
var books = func() *catalog.Catalog {
	var editions []*catalog.Edition
	for _, name := range []string{"saas", "maxcompute-cn"} {
		b, err := book.Sample(name)
		if err != nil {
			panic(err)
		}
		editions = append(editions, &catalog.Edition{Book: b, Version: 1})
	}
	editions[0].Plan("pro").Closed = true
	return catalog.New(editions)
}()

func plan(file string, imported map[movein.Key]movein.Digests) ([]movein.Customer, movein.Preview, error) {
	f, err := movein.Read(strings.NewReader(file), int64(len(file)), books, movein.Options{})
	if err != nil {
		return nil, movein.Preview{}, err
	}
	facts := movein.Facts{Catalog: books, Now: now, Imported: imported}
	customers, preview := f.Plan(facts)
	preview.Forecast(customers, facts)
	return customers, preview, nil
}

func mustPlan(t *testing.T, file string) ([]movein.Customer, movein.Preview) {
	t.Helper()
	customers, preview, err := plan(file, nil)
	if err != nil || preview.Problems.Count > 0 {
		t.Fatalf("%q: %v %v", file, err, preview.Problems.First)
	}
	return customers, preview
}

func want(t *testing.T, what string, got any, want string) {
	t.Helper()
	if text := fmt.Sprint(got); text != want {
		t.Errorf("%s:\n got %s\nwant %s", what, text, want)
	}
}

// with returns a file of one account in USD that has some further columns.
func with(columns, cells string) string {
	return "account,name,email,currency," + columns + "\n007,Acme,ap@acme.example,usd," + cells + "\n"
}

func TestAmountsAreReadAsPeopleWriteThem(t *testing.T) {
	for cell, cash := range map[string]string{
		`"$1,200.50"`: "1200.5", `"1.200,50 USD"`: "1200.5", "US$ 7": "7", "-$5": "-5", "$-5": "-5", "5-": "-5",
		`"($1,200.50)"`: "-1200.5", "$(5)": "-5", "'-5": "-5", "−5": "-5", "1.5e3": "1500",
	} {
		customers, _ := mustPlan(t, with("cash", cell))
		want(t, cell, fmt.Sprint(customers[0].Account.ID, " ", customers[0].Opening.Cash), "007 "+cash)
	}
	customers, _ := mustPlan(t, "ID;Name;E-Mail;Currency;Tax rate;Discount;Credit;Credit expires\n"+
		"a;甲;a@a.example;CNY;6 %;0,5%;￥1.000,25;31.05.2026\n")
	a, o := customers[0].Account, customers[0].Opening
	want(t, "a Chinese account", fmt.Sprint(a.Terms.Tax, a.Terms.Discount, o.Credit, o.CreditExpiresAt),
		"6 0.5 1000.25 2026-05-30 16:00:00 +0000 UTC")
}

const team = "product,plan,units,expires_at"

var problems = map[string]string{
	with("csah", "1"):          `header: the column "csah" is unknown, and the nearest is cash; rename it, or ignore unknown columns`,
	with("Notes", "x"):         `header: the column "Notes" is unknown; rename it`,
	with(",cash", "5,1"):       `line 2: column 5 has the value "5" but no header`,
	with("cash", "€5"):         "line 2, column cash: is in €, but the account pays in USD",
	with("cash", "5k"):         "line 2, column cash: is in k, but",
	with("cash", "(-5)"):       "line 2, column cash: ",
	with("debt", "-5"):         "line 2, column debt: cannot be negative",
	with("cash,debt", "1,2"):   "line 2, column debt: cannot be given together with cash",
	with("credit,debt", "1,2"): "line 2, column credit: cannot be given together with a debt",
	with("tax_rate", "0.19"):   "line 2, column tax_rate: 0.19 can mean 0.19% or 19%",
	with("cash,country,payment_days", "much,Germany,1.5"): `line 2, column cash: "much" is not a number` +
		"|line 2, column payment_days: must be a whole number from 0 to 365|line 2, column country: has the unknown country",
	with("cash", "1") + "007,,,,2\n":                                         `line 3, column cash: is "2", but line 2 has "1" for the same account`,
	with("cash", "1") + ",Other,,,2\n":                                       "line 3, column account: is missing",
	with("product", "saas"):                                                  "line 2: it has a product, plan or region, but neither",
	with("product,plan,resource", "saas,pro,r"):                              "line 2, column plan: the plan pro is prepaid, and needs",
	with("product,resource,attributes", "saas,r,members=many"):               "line 2, column attributes: attributes.members is invalid",
	with("product,resource,bill_from", "saas,r,2026-05-01"):                  "line 2, column bill_from: must be in the past",
	with(team+",resource", "saas,teams,5,2026-05-01,r"):                      `line 2, column plan: "teams" is unknown in product saas`,
	with(team+",resource", "saas,team,5,2026-04-01,r"):                       "line 2, column expires_at: 2026-04-01T00:00:00Z has passed",
	with(team, "saas,team,,2026-05-01"):                                      "line 2, column units: is missing",
	with(team, "saas,team,2,2026-05-01"):                                     "line 2, column units: the minimum of the plan team is 3",
	with(team+",months,renewal", "saas,team,5,2026-05-01,3,auto"):            "line 2, column months: a term of 3 months is not offered",
	with(team+",months,unit_price", "saas,team,5,2026-05-01,12,120"):         "line 2, column unit_price: is the price of all 12 months",
	with(team, "saas,team,5,2026-05-01") + "007,,,,saas,team,5,2026-05-01\n": "line 3, column subscription: is missing, and line 2",
	with("product,resource", "saas,r") + "b,B,b@b.example,USD,saas,r\n":      `line 3, column resource: "r" belongs to the account "007"`,
	with("cash", `"1,500"`):                                                  `line 2, column "cash": "1,500" can mean 1500 or 1.5`,
	with(team, "saas,team,5,05/06/2026"):                                     `line 2, column "expires_at": "05/06/2026" can mean 2026-06-05 or 2026-05-06`,
}

func TestEveryProblemIsNamedWithItsPlace(t *testing.T) {
	for file, starts := range problems {
		customers, preview, err := plan(file, nil)
		var got []string
		for _, p := range preview.Problems.First {
			got = append(got, p.String())
		}
		if err != nil {
			got = []string{err.Error()}
		}
		expected := strings.Split(starts, "|")
		for i, start := range expected {
			if len(got) != len(expected) || !strings.HasPrefix(got[i], start) || customers != nil {
				t.Errorf("%q:\n got %q\nwant %q", file, got, expected)
				break
			}
		}
	}
}

func TestProblemsAndRowsAreLimited(t *testing.T) {
	_, preview, _ := plan("account,name\n"+strings.Repeat(",x\n", 250), nil)
	want(t, "the problems", fmt.Sprint(len(preview.Problems.First), preview.Problems.Count), "200 250")
	_, _, err := plan("account,name\n"+strings.Repeat("a,x\n", movein.MaxRows+1), nil)
	want(t, "a long file", err, "there are more than 20000 rows; split the file")
}

func TestAnIDThatHasLostItsZerosIsNotImportedAgain(t *testing.T) {
	customers, _ := mustPlan(t, with("cash", "5"))
	_, preview, _ := plan(strings.Replace(with("cash", "5"), "007", "7", 1), customers[0].Records)
	want(t, "the problems", preview.Problems.First,
		`[line 2, column account: "7" was imported as "007"; a spreadsheet may have changed its leading zeros]`)
}

func TestBillingMonthsRunBackFromTheExpiry(t *testing.T) {
	customers, _ := mustPlan(t, with(team+",months", "saas,team,5,2026-05-31,1"))
	q := customers[0].Subscriptions[0]
	renewal, err := subscription.Pricing{Book: books.Latest("saas").Book, Now: now}.Renew(q.After, 12)
	if err != nil {
		t.Fatal(err)
	}
	var starts []string
	for _, month := range subscription.Tenures([]subscription.Order{q.Order, renewal.Order}, time.UTC)[0].Months[:5] {
		starts = append(starts, month.Start.Format("01-02"))
	}
	want(t, "the months", starts, "[03-31 04-30 05-31 06-30 07-31]")
	want(t, "the terms and their cash", fmt.Sprint(len(q.After.Paid.Terms), len(q.After.Paid.Spreads)), "2 0")
}

func TestAPreviewSaysWhatWillHappen(t *testing.T) {
	_, p := mustPlan(t, `account,name,email,currency,cash,discount,tax_rate,payment_days,product,plan,resource,units,expires_at,months,unit_price,renewal
a,A,a@a.example,USD,100,10,20,,saas,team,a1,5,2026-05-01,,10,auto
b,B,b@b.example,USD,-30,,,,saas,pro,b1,,2026-04-20,,,auto
c,C,c@c.example,USD,-70,,,14,saas,pro,,,2026-04-12,12,,
d,D,d@d.example,CNY,8,,,,,,,,,,,
`)
	usd := p.Totals[1]
	want(t, "yuan", p.Totals[0].Cash, "8")
	// Recurring: 5 × 10 less 10%, 20, and 200 ÷ 12. Renewals: 5 × 12 less 10% with 20% tax, and 20.
	want(t, "dollars", []any{usd.Cash, usd.Debt, usd.Recurring.Decimal()[:5], usd.Renewals}, "[100 100 81.66 84.8]")
	var next []string
	for _, step := range movein.Steps() {
		if g := p.Next[step]; g.Count > 0 {
			next = append(next, fmt.Sprint(step, " ", g.Count, " ", g.First.Format("01-02")))
		}
	}
	want(t, "the steps", strings.Join(next, ", "), "renews 2 04-19, renewal_unpaid 1 04-19, expires 1 04-12, "+
		"repriced 1 05-01, not_refunded 3 01-01, chased 2 04-11, no_funds 1 01-01, cannot_sign_in 4 01-01")
}

// A file is refused in words that can be shown, or is planned so that a second run finds nothing to do.
func FuzzCustomers(f *testing.F) {
	for file := range problems {
		f.Add(file)
	}
	f.Add(with("cash,resource,months,renewal,"+team, `"$1,200.50",r,12,auto,saas,team,5,2026-05-31`))
	f.Fuzz(func(t *testing.T, file string) {
		customers, _, err := plan(file, nil)
		if err != nil && billing.CodeOf(err) != billing.Invalid {
			t.Fatalf("%q is not an error to show", err)
		}
		imported := map[movein.Key]movein.Digests{}
		for _, c := range customers {
			for key, digests := range c.Records {
				imported[key] = digests
			}
		}
		if again, preview, _ := plan(file, imported); len(customers) > 0 && len(again)+preview.Problems.Count > 0 {
			t.Fatalf("a second run has %d customers and the problems %v", len(again), preview.Problems.First)
		}
	})
}
