package pay

import (
	"cmp"
	"context"
	"log/slog"
	"slices"

	"github.com/stripe/stripe-go/v85"

	"meterbook/billing/payment"
	"meterbook/store/accounting"
)

// Refund sends part of a payment back to its card, and returns the refund. If Stripe refuses, the refund is undone.
// If Stripe does not answer, it stays unsent, and a job retries it.
func (s *Stripe) Refund(ctx context.Context, r accounting.CardRefund) (payment.Reversal, error) {
	c, err := s.client(ctx)
	if err != nil {
		return payment.Reversal{}, err
	}
	token, err := s.store.OpenRefund(ctx, r)
	if err != nil {
		return payment.Reversal{}, err
	}
	if _, err := c.advance(ctx, r.Payment); err != nil {
		slog.WarnContext(ctx, "a refund will be sent again", "payment", r.Payment, "error", err)
	}
	k, err := s.store.Payment(ctx, r.Payment)
	if err != nil {
		return payment.Reversal{}, err
	}
	return k.Reversals[slices.IndexFunc(k.Reversals, func(r payment.Reversal) bool { return r.Token == token })], nil
}

// refund sends a refund that Stripe has just been found not to have.
func (c client) refund(ctx context.Context, p payment.Payment, r payment.Reversal) error {
	refund, err := c.api.V1Refunds.Create(ctx, &stripe.RefundCreateParams{
		Params: idempotent(r.Token), Metadata: metadataOf(r.Token), PaymentIntent: new(string(p.Intent)),
		Amount: new(payment.Units(r.Amount, p.Currency)),
	})
	switch err := sanitize(err); {
	case definiteFailure(err) != nil:
		slog.WarnContext(ctx, "a refund was refused", "payment", p.ID, "error", err)
		r.Undone = true
	case err != nil:
		return err
	default:
		r.Ref = payment.Ref(refund.ID)
		r.Undone = isUndone(refund)
	}
	_, err = c.store.RecordReversals(ctx, p.ID, []payment.Reversal{r})
	return err
}

func isUndone(r *stripe.Refund) bool {
	return r.Status == stripe.RefundStatusFailed || r.Status == stripe.RefundStatusCanceled
}

// findReversals lists each refund and dispute separately, so no running total has to be tracked.
func (c client) findReversals(ctx context.Context, p payment.Payment) (found []payment.Reversal, err error) {
	intent := new(string(p.Intent))
	refunds, err := listAll(ctx,
		c.api.V1Refunds.List(ctx, &stripe.RefundListParams{ListParams: largestPages, PaymentIntent: intent}))
	if err != nil {
		return nil, err
	}
	for _, r := range slices.Backward(refunds) {
		found = append(found, payment.Reversal{
			Kind: payment.Refund, Token: payment.Token(cmp.Or(r.Metadata[tokenKey], r.ID)), Ref: payment.Ref(r.ID),
			Amount: payment.FromUnits(r.Amount, p.Currency), Undone: isUndone(r),
		})
	}
	disputes, err := listAll(ctx,
		c.api.V1Disputes.List(ctx, &stripe.DisputeListParams{ListParams: largestPages, PaymentIntent: intent}))
	for _, d := range slices.Backward(disputes) {
		if hasWithdrawnFunds(d) {
			found = append(found, payment.Reversal{
				Kind: payment.Dispute, Token: payment.Token(d.ID), Ref: payment.Ref(d.ID),
				Amount: payment.FromUnits(d.Amount, p.Currency), Undone: d.Status == stripe.DisputeStatusWon,
			})
		}
	}
	return found, err
}

// hasWithdrawnFunds reports whether a dispute took money. An inquiry does not; a prevented dispute may have been paid.
func hasWithdrawnFunds(d *stripe.Dispute) bool {
	switch d.Status {
	case stripe.DisputeStatusNeedsResponse, stripe.DisputeStatusUnderReview, stripe.DisputeStatusLost,
		stripe.DisputeStatusWon:
		return true
	case stripe.DisputeStatusPrevented:
		return slices.ContainsFunc(d.BalanceTransactions, func(t *stripe.BalanceTransaction) bool { return t.Amount < 0 })
	default:
		return false
	}
}
