package accounting

import (
	"cmp"
	"context"

	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/payment"
	"meterbook/billing/wallet"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/payments"
	"meterbook/store/internal/txn"
)

// CardRefund is a request to return part of a payment to its card.
type CardRefund struct {
	Payment payment.ID
	Amount  money.Amount
	Key     txn.IdempotencyKey `json:"-"`
}

// OpenRefund takes a refund out of the balance before it is sent to Stripe, so that the same cash cannot also be spent.
func (s *Service) OpenRefund(ctx context.Context, r CardRefund) (payment.Token, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (payment.Token, error) {
		return txn.Idempotent(o, r.Key, r.request(), func() (payment.Token, error) {
			refund := payment.Reversal{Token: newPaymentToken(), Kind: payment.Refund, Amount: r.Amount}
			_, err := withPayment(o, r.Payment, func(c *customer, k *payment.Case) error {
				return c.openRefund(k, refund)
			})
			return refund.Token, err
		})
	})
}

func (c *customer) openRefund(k *payment.Case, refund payment.Reversal) error {
	if _, err := requireStripe(c.Op); err != nil {
		return err
	}
	if err := cmp.Or(k.RefundRange().Check("amount", refund.Amount), c.wallet.CheckCash(refund.Amount)); err != nil {
		return err
	}
	if err := payments.ScheduleCheck(c.Tx, k.ID, txn.RealTime().Add(minCheckDelay)); err != nil {
		return err
	}
	return c.recordReversal(k, refund)
}

// RecordReversals records a payment's refunds and disputes as Stripe reports them, however often and in any order.
func (s *Service) RecordReversals(ctx context.Context, id payment.ID, reports []payment.Reversal) (payment.Case, error) {
	return txn.Write(asStripe(ctx), s.db, func(o *txn.Op) (payment.Case, error) {
		return withPayment(o, id, func(c *customer, k *payment.Case) error {
			for _, report := range reports {
				if err := c.recordReversal(k, report); err != nil {
					return err
				}
			}
			return nil
		})
	})
}

func (c *customer) recordReversal(k *payment.Case, report payment.Reversal) (err error) {
	r, step := k.RecordReversal(report, c.Now)
	if step == payment.Ignore {
		return nil
	}
	if step == payment.Debit {
		if err := c.debitReversal(k.Payment, r); err != nil {
			return err
		}
	}
	if err := payments.PutReversal(c.Tx, *r); err != nil || step != payment.Reinstate {
		return err
	}
	if err := c.reinstateReversal(k.Payment, *r); err != nil {
		return err
	}
	k.Reversals, err = payments.Reversals(c.Tx, k.ID) // The credit that came back may have paid for another.
	return err
}

// debitReversal takes a new refund or dispute out of the balance.
func (c *customer) debitReversal(p payment.Payment, r *payment.Reversal) error {
	entry := r.Debit(&c.wallet.Wallet)
	if err := c.postPayment(p, r.Token, entry); err != nil {
		return err
	}
	if err := c.notifyOfPayment(r.Notice(), p, r.Amount); err != nil {
		return err
	}
	if r.Kind == payment.Refund {
		return c.pauseCardAfterRefund()
	}
	if err := c.alertStaffOfPayment(notice.DisputeOpened, p, r.Amount, r.Token); err != nil {
		return err
	}
	return c.removeCard() // Whoever disputes a charge has not agreed to another.
}

// reinstateReversal puts a failed refund or a won dispute back into the balance.
func (c *customer) reinstateReversal(p payment.Payment, r payment.Reversal) error {
	grant := wallet.Grant{Amount: r.Credit, GrantedAt: c.Now, ExpiresAt: r.CreditExpires}
	if grant.Amount > 0 {
		if err := ledger.InsertGrant(c.Tx, p.Account, &grant); err != nil {
			return err
		}
	}
	recovered := wallet.Entry{Kind: wallet.WriteOffReversed, Note: p.ID.String()}
	debit := func() ([]wallet.Entry, error) { return ledger.OfCardReversal(c.Tx, r.Token) }
	if err := c.withhold(recovered, r.Amount-r.Credit, debit); err != nil {
		return err
	}
	entry := wallet.Entry{Kind: wallet.Reinstated, Postings: c.wallet.Reinstate(r.Amount, grant)}
	if err := c.postPayment(p, r.Token, entry); err != nil {
		return err
	}
	if err := c.notifyOfPayment(r.Notice(), p, r.Amount); err != nil || r.Kind == payment.Dispute {
		return err
	}
	return c.alertStaffOfPayment(notice.RefundFailed, p, r.Amount, r.Token)
}

// allocateReversalCredit records which refunds and disputes credit has just paid for, so that it never comes back as
// cash.
func (c *customer) allocateReversalCredit() error {
	credit := c.wallet.TakeReversalCredit()
	if credit.Amount == 0 {
		return nil
	}
	active, err := payments.ActiveReversals(c.Tx, c.account.ID)
	if err != nil {
		return err
	}
	for _, r := range payment.AllocateCredit(active, c.wallet.OwedToBank(), credit) {
		if err := payments.PutReversal(c.Tx, r); err != nil {
			return err
		}
	}
	return nil
}
