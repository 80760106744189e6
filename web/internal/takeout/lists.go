package takeout

import (
	"cmp"
	"encoding/json"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/commitment"
	"meterbook/billing/explore"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/payment"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	"meterbook/views/wire"
)

// These have no form in the API. They leave out what gives access: a channel's address, and the ids at Stripe.
type (
	cardPayment struct {
		ID        string          `json:"id"`
		CreatedAt time.Time       `json:"created_at"`
		Purpose   payment.Purpose `json:"purpose"`
		State     payment.State   `json:"state"`
		Amount    money.Amount    `json:"amount"`
		Refunded  money.Amount    `json:"refunded"`
		Disputed  money.Amount    `json:"disputed"`
	}
	card struct {
		Brand    string `json:"brand"`
		Last4    string `json:"last4"`
		AgreedBy string `json:"agreed_by"`
	}
	channel struct {
		Name    string         `json:"name"`
		Service notice.Channel `json:"service"`
		Kinds   []notice.Kind  `json:"kinds"`
	}
	resource struct {
		wire.ResourceSummary
		Attributes json.RawMessage `json:"attributes"`
	}
)

// lists writes what can be of any length.
func (t *takeout) lists() error {
	ctx, s, id, books := t.ctx, t.store, t.account.ID, t.status.Catalog
	resources := func(p billing.Paging) (billing.Page[billing.Resource], error) {
		return s.Resources(ctx, accounting.ResourceFilter{Account: id}, p)
	}
	subscriptions := func(p billing.Paging) (billing.Page[subscription.Subscription], error) {
		return s.Subscriptions(ctx, accounting.SubscriptionFilter{Account: id}, p)
	}
	orders := func(p billing.Paging) (billing.Page[subscription.Order], error) { return s.Orders(ctx, id, "", p) }
	bills := func(p billing.Paging) (billing.Page[bill.Bill], error) { return s.FullBills(ctx, id, bill.Filter{}, p) }
	payments := func(p billing.Paging) (billing.Page[payment.Payment], error) {
		return s.Payments(ctx, accounting.PaymentFilter{Account: id}, p)
	}
	return cmp.Or(
		writeJSON(t, "account.json", wire.NewAccount(t.account)),
		writeList(t, "resources.json", resources, t.resource),
		writeList(t, "subscriptions.json", subscriptions, func(sub subscription.Subscription) wire.Subscription {
			return wire.NewSubscription(sub, books.At(sub.Product, t.status.Now))
		}),
		writeList(t, "orders.json", orders, func(o subscription.Order) wire.Order { return wire.NewOrder(o, books) }),
		writeList(t, "bills.json", bills, func(b bill.Bill) wire.Bill { return wire.NewWorkedBill(b, books) }),
		writeList(t, "ledger.json", ofAccount(t, s.Ledger), wire.NewEntry),
		writeList(t, "payments.json", payments, func(p payment.Payment) cardPayment {
			return cardPayment{p.ID.String(), p.CreatedAt.UTC(), p.Purpose, p.State, p.Amount, p.Refunded, p.Disputed}
		}),
		writeList(t, "notices.json", ofAccount(t, s.Notices), wire.NewNotice),
		writeList(t, "coupons.json", ofAccount(t, s.Redemptions), wire.NewRedemption),
	)
}

// resource converts a resource, and notes its product.
func (t *takeout) resource(r billing.Resource) resource {
	t.products[r.Product] = time.Time{}
	r.RetiredID = "" // It would tell the customer that another resource has the id.
	return resource{wire.NewResourceSummary(r), json.RawMessage(r.Attributes.JSON())}
}

// settings writes the short lists.
func (t *takeout) settings() error {
	ctx, s, id := t.ctx, t.store, t.account.ID
	team, errTeam := s.Team(ctx, id)
	budgets, errBudgets := s.Budgets(ctx, id)
	commitments, errCommitments := s.Commitments(ctx, id, explore.Thorough)
	channels, errChannels := s.Channels(ctx, id)
	offer, errOffer := s.CardOffer(ctx, id)
	if err := cmp.Or(errTeam, errBudgets, errCommitments, errChannels, errOffer); err != nil {
		return err
	}
	var cards []payment.Card
	if offer.Card.IsSaved() {
		cards = append(cards, offer.Card)
	}
	return cmp.Or(
		writeList(t, "users.json", onePage(team.Users), wire.NewUser),
		writeList(t, "invitations.json", onePage(team.Invitations), wire.NewInvitation),
		writeList(t, "budgets.json", onePage(budgets), wire.NewBudget),
		writeList(t, "commitments.json", onePage(commitments), func(p commitment.Progress) wire.Commitment {
			return wire.NewCommitment(p, t.status.Catalog, t.status.Now)
		}),
		writeList(t, "channels.json", onePage(channels), func(c notice.Target) channel {
			return channel{c.Name, c.Channel, c.Kinds}
		}),
		writeList(t, "cards.json", onePage(cards), func(c payment.Card) card { return card{c.Brand, c.Last4, c.AgreedBy} }),
	)
}

func onePage[T any](items []T) pager[T] {
	return func(billing.Paging) (billing.Page[T], error) { return billing.Page[T]{Items: items}, nil }
}
