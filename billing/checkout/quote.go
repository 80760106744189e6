package checkout

import (
	"cmp"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/coupon"
	"meterbook/billing/money"
	"meterbook/billing/payment"
	"meterbook/billing/subscription"
)

// Quote is a decision with its price, and how that is paid.
type Quote struct {
	Decision
	Order    subscription.Order        // Zero if the action places none.
	After    subscription.Subscription // As the action leaves it; zero if there is none.
	Redeemed coupon.Redemption         // Zero without a coupon.
	Funding  Funding
	// LacksCountry says that the tax rules need the buyer's country, which is then the Problem.
	LacksCountry bool
	// Problem is why the decision cannot be carried out. The rest of the quote is then incomplete.
	Problem error
}

// ListQuote prices a choice for a visitor without an account: at list prices, and before tax.
func ListQuote(b *book.Book, c Choice, now time.Time) (q Quote, err error) {
	c.Targets, c.Subscription = nil, ""
	if q.Decision, err = Decide(subscription.Holdings{Book: b, Now: now}, c, false); err != nil || q.Action != Buy {
		return q, err
	}
	pricing := subscription.Pricing{Book: b, Now: now}
	s := subscription.Subscription{Product: b.Product, Plan: q.Plan, Region: q.Region, Units: q.Units}
	priced, problem := pricing.Purchase(s, q.Months)
	if q.Trial {
		priced, problem = pricing.StartTrial(s, q.Months, false)
	}
	q.Order, q.After, q.Problem = priced.Order, priced.After, problem
	return q, nil
}

// Funding is how an order is paid: Due is its price, less FromBalance and OnAccount, plus Arrears and TopUp.
type Funding struct {
	FromBalance money.Amount
	OnAccount   money.Amount // What an account with payment terms owes afterwards.
	Arrears     money.Amount // Earlier usage, which any payment pays for first.
	TopUp       money.Amount
	Due         money.Amount // What must be paid in before the order can be placed.
	// Card is Due rounded up to what a card can be charged. It is zero if no card can pay it.
	Card money.Amount
	// NeedsFunds says that without a top-up the plan would not be served.
	NeedsFunds bool
}

// Transfer returns what must come by bank transfer, since no card can pay it.
func (f Funding) Transfer() money.Amount {
	if f.Card > 0 {
		return 0
	}
	return f.Due
}

// suggestedTopUps is the first top-up that is suggested, in minimum card charges: USD 10.
const suggestedTopUps = 20

// Fund works out how an account pays a price, of which its balance is some amount short. For a plan that needs funds,
// the account must have its unbilled usage.
func (d Decision) Fund(a billing.Account, plan *book.Plan, price, short money.Amount, cards payment.Offer) (f Funding) {
	if d.Action == Schedule {
		return f
	}
	cost := max(price, 0)
	f.Due = short
	f.FromBalance = min(max(a.Balance(), 0), cost)
	if d.KeepBalance && cards.Connected {
		f.Due = max(short, cost)
		f.FromBalance = 0
	}
	if d.Targets.New != nil && a.IsOverdue() { // It could not create a resource.
		f.Due = max(f.Due, a.Owed())
	}
	left := a.Available() + f.Due - price
	f.NeedsFunds = plan.NeedsFunds && left <= 0 && !a.IsUnlimited()
	if f.NeedsFunds && cards.Connected {
		f.TopUp = cmp.Or(d.TopUp, suggestedTopUps*cards.Range.Least)
		f.Due += f.TopUp - left
	}
	beyondPrice := f.Due - f.TopUp - (cost - f.FromBalance)
	f.Arrears, f.OnAccount = max(beyondPrice, 0), max(-beyondPrice, 0)
	if f.Due > 0 && cards.Connected && cards.Range.RoundUp(f.Due) <= cards.Range.Most {
		f.Card = cards.Range.RoundUp(f.Due)
	}
	return f
}
