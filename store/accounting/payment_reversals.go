package accounting

import (
	"cmp"
	"context"
	"slices"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/payment"
	"meterbook/billing/wallet"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/payments"
	"meterbook/store/internal/txn"
)

// CardRefund asks for part of a payment to go back to its card.
type CardRefund struct {
	Payment payment.ID
	Amount  money.Amount
	Key     txn.IdempotencyKey `json:"-"`
}

// OpenRefund takes a refund out of the balance before Stripe is asked for it,
// so that the same cash cannot also be spent.
func (s *Service) OpenRefund(ctx context.Context, r CardRefund) (payment.Token, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (payment.Token, error) {
		return txn.Idempotent(o, r.Key, r.request(), func() (payment.Token, error) {
			token := newPaymentToken()
			_, err := withPayment(o, r.Payment, func(c *customer, k *payment.Case) error {
				_, err := connectedStripe(o)
				if err := cmp.Or(err, k.RefundRange().Check("amount", r.Amount), c.checkCash(r.Amount)); err != nil {
					return err
				}
				if err := payments.ScheduleCheck(o.Tx, k.ID, txn.RealTime().Add(firstCheck)); err != nil {
					return err
				}
				return c.reverse(k, payment.Reversal{Token: token, Kind: payment.Refund, Amount: r.Amount})
			})
			return token, err
		})
	})
}

func (c *customer) checkCash(amount money.Amount) error {
	if cash := max(c.wallet.Cash, 0); amount > cash {
		return billing.Refuse(billing.Because(billing.NotEnoughCash, "the account has only %s in cash", cash).About("amount", amount.String(), cash.String()))
	}
	return nil
}

// RecordReversals takes in what Stripe says of a payment's refunds and disputes, however often and in any order.
func (s *Service) RecordReversals(ctx context.Context, id payment.ID, news []payment.Reversal) (payment.Case, error) {
	return txn.Write(asStripe(ctx), s.db, func(o *txn.Op) (payment.Case, error) {
		return withPayment(o, id, func(c *customer, k *payment.Case) error {
			for _, r := range news {
				if err := c.reverse(k, r); err != nil {
					return err
				}
			}
			return nil
		})
	})
}

func (c *customer) reverse(k *payment.Case, news payment.Reversal) (err error) {
	if k.State != payment.Succeeded {
		return nil // Nothing was credited, so there is nothing to take back.
	}
	i := slices.IndexFunc(k.Reversals, func(r payment.Reversal) bool { return r.Token == news.Token || r.Ref != "" && r.Ref == news.Ref })
	if i < 0 {
		// An exchange rate can make a dispute larger than its payment. That loss is not the customer's.
		news.Payment, news.At, news.Amount = k.ID, c.Now, min(news.Amount, k.Amount)
		if !news.Undone {
			if err := c.takeOut(&k.Payment, &news); err != nil {
				return err
			}
		}
		i, k.Reversals = len(k.Reversals), append(k.Reversals, news)
	}
	r := &k.Reversals[i]
	undo := news.Undone && !r.Undone
	r.Ref, r.Undone = cmp.Or(r.Ref, news.Ref), r.Undone || undo
	if err := payments.PutReversal(c.Tx, *r); err != nil || !undo {
		return err
	}
	if err := c.putBack(&k.Payment, *r); err != nil {
		return err
	}
	k.Reversals, err = payments.Reversals(c.Tx, k.ID) // The credit that came back may have paid for another.
	return err
}

// noteCover remembers which refunds and disputes credit has just paid for, so that it never comes back as cash.
func (c *customer) noteCover() error {
	cover := c.wallet.TakeReversalCredit()
	if cover.Amount == 0 {
		return nil
	}
	standing, err := payments.ActiveReversals(c.Tx, c.account.ID)
	for _, r := range payment.AllocateCredit(standing, c.wallet.OwedToBank(), cover) {
		if err := payments.PutReversal(c.Tx, r); err != nil {
			return err
		}
	}
	return err
}

func (c *customer) takeOut(p *payment.Payment, r *payment.Reversal) error {
	kind, told, total := wallet.Payout, notice.PaymentRefunded, &p.Refunded
	if r.Kind == payment.Dispute {
		kind, told, total = wallet.Chargeback, notice.PaymentDisputed, &p.Disputed
	}
	owedBefore := c.wallet.OwedToBank()
	postings, cover := c.wallet.Transfer(-r.Amount), c.wallet.TakeReversalCredit()
	r.Owed, r.Credit, r.CreditExpires, *total = c.wallet.OwedToBank()-owedBefore, cover.Amount, cover.ExpiresAt, *total+r.Amount
	if _, err := c.postPayment(*p, r.Token, kind, postings); err != nil {
		return err
	}
	if err := c.tellAbout(*p, told, r.Amount); err != nil {
		return err
	}
	if r.Kind == payment.Refund {
		return c.spareCard()
	}
	if err := c.alertAbout(*p, notice.DisputeOpened, r.Amount, r.Token); err != nil {
		return err
	}
	return c.removeCard() // Whoever disputes a charge has not agreed to another.
}

func (c *customer) putBack(p *payment.Payment, r payment.Reversal) error {
	g := wallet.Grant{Amount: r.Credit, GrantedAt: c.Now, ExpiresAt: r.CreditExpires}
	if g.Amount > 0 {
		if err := ledger.InsertGrant(c.Tx, p.Account, &g); err != nil {
			return err
		}
	}
	if _, err := c.postPayment(*p, r.Token, wallet.Reinstated, c.wallet.Reinstate(r.Amount, g)); err != nil {
		return err
	}
	if err := c.tellAbout(*p, notice.PaymentReinstated, r.Amount); err != nil {
		return err
	}
	if r.Kind == payment.Dispute {
		p.Disputed -= r.Amount
		return nil
	}
	p.Refunded -= r.Amount
	return c.alertAbout(*p, notice.RefundFailed, r.Amount, r.Token)
}
