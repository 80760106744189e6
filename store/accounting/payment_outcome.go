package accounting

import (
	"cmp"
	"context"

	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/payment"
	"meterbook/billing/wallet"
	"meterbook/store/internal/payments"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// asStripe is for what Stripe reports, whoever's request brought the news.
func asStripe(ctx context.Context) context.Context { return txn.AsService(ctx, "Stripe") }

// RecordPayment takes in what Stripe says of a payment. It may be told the same
// again, or something older, at any time.
func (s *Service) RecordPayment(ctx context.Context, id payment.ID, news payment.Outcome) (payment.Case, error) {
	return txn.Write(asStripe(ctx), s.db, func(o *txn.Op) (payment.Case, error) {
		return withPayment(o, id, func(c *customer, k *payment.Case) error { return c.record(&k.Payment, news) })
	})
}

func (c *customer) record(p *payment.Payment, news payment.Outcome) error {
	p.Session, p.Intent = cmp.Or(p.Session, news.Session), cmp.Or(p.Intent, news.Intent)
	state := p.After(news)
	if state == p.State {
		return nil
	}
	p.State, p.Failure = state, news.Failure
	if err := c.conclude(*p, news); err != nil || !p.IsAutomatic() {
		return err
	}
	return c.endCharge(*p)
}

func (c *customer) conclude(p payment.Payment, news payment.Outcome) error {
	switch {
	case p.State == payment.Mismatched:
		return c.alertAbout(p, notice.PaymentMismatch, p.Amount, p.Token)
	case p.State == payment.Failed && p.Failure == payment.NeedsCustomer:
		return c.tellAbout(p, notice.CardNeedsCustomer, p.Amount)
	case p.State == payment.Failed && (p.IsAutomatic() || p.Intent != ""): // Else Checkout never opened, and the page said so.
		return c.tellAbout(p, notice.PaymentFailed, p.Amount)
	case p.State != payment.Succeeded:
		return nil
	}
	if p.Amount > 0 {
		if _, err := c.postPayment(p, p.Token, wallet.TopUp, c.wallet.Transfer(p.Amount)); err != nil {
			return err
		}
		kind := notice.PaymentReceived
		if p.IsAutomatic() {
			kind = notice.CardCharged
		}
		if err := c.tellAbout(p, kind, p.Amount); err != nil {
			return err
		}
	}
	if news.Card.Method == "" {
		return nil
	}
	return c.keepCard(p, news.Card)
}

// postPayment is the only way in which a payment, or its reversal with the token, moves money.
func (c *customer) postPayment(p payment.Payment, token payment.Token, kind wallet.Kind, postings wallet.Postings) (wallet.Entry, error) {
	e, err := c.postAudited(wallet.Entry{Kind: kind, Note: p.ID.String(), Postings: postings})
	if err != nil {
		return e, err
	}
	return e, payments.LinkEntry(c.Tx, token, e.Bank < 0, p.ID, e.ID)
}

func (c *customer) tellAbout(p payment.Payment, kind notice.Kind, amount money.Amount) error {
	_, err := c.tell(kind, notice.Facts{Amount: amount, Detail: p.ID.String()})
	return err
}

func (c *customer) alertAbout(p payment.Payment, kind notice.Kind, amount money.Amount, occasion payment.Token) error {
	return messaging.Alert(c.Op, kind, notice.Facts{Account: p.Account, Amount: amount, Currency: p.Currency, Detail: p.ID.String()}, string(occasion))
}
