package accounting

import (
	"context"

	"meterbook/billing/notice"
	"meterbook/billing/payment"
	"meterbook/billing/wallet"
	"meterbook/billing/webhook"
	"meterbook/store/internal/payments"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// asStripe names Stripe as the actor in the audit log, whoever's request brought its report.
func asStripe(ctx context.Context) context.Context { return txn.AsService(ctx, "Stripe") }

// RecordPayment records a payment's status as Stripe reports it. Reports may be repeated, or come out of order.
func (s *Service) RecordPayment(ctx context.Context, id payment.ID, outcome payment.Outcome) (payment.Case, error) {
	return txn.Write(asStripe(ctx), s.db, func(o *txn.Op) (payment.Case, error) {
		k, err := withPayment(o, id, func(c *customer, k *payment.Case) error {
			return c.recordOutcome(&k.Payment, outcome)
		})
		if err != nil || k.State != payment.Succeeded {
			return k, err
		}
		return k, completeCardOrder(o, k.Payment)
	})
}

func (c *customer) recordOutcome(p *payment.Payment, outcome payment.Outcome) error {
	if changed := p.Record(outcome); !changed {
		return nil
	}
	if err := c.applyPayment(*p, outcome.Card); err != nil || !p.IsAutomatic() {
		return err
	}
	return c.endCharge(*p)
}

// applyPayment acts on a payment's new state: it credits the money, sends the notice, and saves the card, if any.
func (c *customer) applyPayment(p payment.Payment, card payment.Instrument) error {
	if p.State == payment.Mismatched {
		return c.alertStaffOfPayment(notice.PaymentMismatch, p, p.Amount, p.Token)
	}
	if p.State == payment.Succeeded && p.Amount > 0 {
		entry := wallet.Entry{Kind: wallet.TopUp, Postings: c.wallet.Transfer(p.Amount)}
		if err := c.postPayment(p, p.Token, entry); err != nil {
			return err
		}
	}
	if kind := p.Notice(); kind != "" {
		if err := c.notifyOfPayment(kind, p, p.Amount); err != nil {
			return err
		}
	}
	if p.State != payment.Succeeded || card.Method == "" {
		return nil
	}
	return c.saveCardFromPayment(p, card)
}

// postPayment posts the entry of a payment, or of the refund or dispute that has the token, and links it to them. It
// is the only way in which they move money.
func (c *customer) postPayment(p payment.Payment, token payment.Token, entry wallet.Entry) error {
	entry.Note = p.ID.String()
	posted, err := c.postAudited(entry)
	if err != nil {
		return err
	}
	if posted.Kind == wallet.TopUp {
		if err := messaging.EmitWebhook(c.Op, webhook.PaymentReceived, webhook.OfCardPayment(posted, p)); err != nil {
			return err
		}
	}
	return payments.LinkEntry(c.Tx, token, posted.Bank < 0, p.ID, posted.ID)
}
