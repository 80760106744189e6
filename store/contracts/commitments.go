package contracts

import (
	"context"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/commitment"
	"meterbook/billing/entitlement"
	"meterbook/billing/explore"
	"meterbook/store/accounting"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/commitments"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// CreateCommitment adds a commitment to its account.
func (s *Service) CreateCommitment(ctx context.Context, c commitment.Commitment) (commitment.Commitment, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (commitment.Commitment, error) {
		a, err := o.OpenAccount(c.Account)
		if err != nil {
			return c, err
		}
		e, err := o.Catalog.Choose(c.Product, o.Now)
		if err != nil {
			return c, err
		}
		if err := billing.Refuse(entitlement.CheckCurrency(e.Book, a.Account)...); err != nil {
			return c, err
		}
		// Settlement is ahead of a clock that has been put back.
		c, err := c.Checked(e.Book, a.Commitments, calendar.Later(o.Now, o.Instance.SettledThrough))
		if err != nil {
			return c, err
		}
		c.CreatedAt = o.Now
		if err := commitments.Insert(o.Tx, c); err != nil {
			return c, err
		}
		if err := accounts.MarkContracts(o.Tx, a.ID); err != nil {
			return c, err
		}
		if err := metering.QueueSpan(o, c.SpanAt(e.Book, c.StartsAt)); err != nil {
			return c, err
		}
		return c, o.Audit("commitment.create", a.ID, string(c.ID), "%s %s of %s in %d months from %s, repeat %t",
			c.Amount, a.Currency, c.Product, c.Months, c.StartsAt.Format(time.RFC3339), c.Repeat)
	})
}

// EndCommitment ends a commitment at the start or end of one of its spans; by default when the one in progress ends.
// The spans from then on are not billed, and a shortfall that was billed for one is refunded.
func (s *Service) EndCommitment(
	ctx context.Context, account billing.AccountID, id billing.CommitmentID, at time.Time,
) (commitment.Commitment, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (c commitment.Commitment, err error) {
		if err := accounting.CatchUp(o, account); err != nil {
			return c, err
		}
		before, err := findCommitment(o, account, id)
		if err != nil {
			return c, err
		}
		c, err = before.EndedAt(o.Catalog.Latest(before.Product).Book, at, o.Now)
		if err != nil || c.EndsAt.Equal(before.EndsAt) {
			return c, err
		}
		if err := commitments.Save(o.Tx, c); err != nil {
			return c, err
		}
		if err := accounting.RefundEndedSpans(o, c); err != nil {
			return c, err
		}
		return c, o.Audit("commitment.end", account, string(id), "at %s", c.EndsAt.Format(time.RFC3339))
	})
}

func findCommitment(o *txn.Op, account billing.AccountID, id billing.CommitmentID) (commitment.Commitment, error) {
	a, err := o.Account(account)
	if err != nil {
		return commitment.Commitment{}, err
	}
	i := slices.IndexFunc(a.Commitments, func(c commitment.Commitment) bool { return c.ID == id })
	if i < 0 {
		return commitment.Commitment{}, billing.Missing("commitment", id)
	}
	return a.Commitments[i], nil
}

// Commitments returns an account's commitments in the order of their starts, each with the progress of its current
// span. The effort is that of estimating the unbilled usage.
func (s *Service) Commitments(
	ctx context.Context, account billing.AccountID, effort explore.Effort,
) ([]commitment.Progress, error) {
	return s.progress(ctx, account, func() (explore.Estimate, error) {
		return s.metering.UnbilledUsage(ctx, account, effort)
	})
}

// CommitmentsWith is Commitments for a caller that has the account's unbilled usage already.
func (s *Service) CommitmentsWith(
	ctx context.Context, account billing.AccountID, unbilled explore.Estimate,
) ([]commitment.Progress, error) {
	return s.progress(ctx, account, func() (explore.Estimate, error) { return unbilled, nil })
}

func (s *Service) progress(
	ctx context.Context, account billing.AccountID, unbilled func() (explore.Estimate, error),
) ([]commitment.Progress, error) {
	all, err := txn.Read(txn.ForCustomers(ctx), s.db, func(o *txn.Op) ([]commitment.Progress, error) {
		a, err := o.Account(account)
		if err != nil {
			return nil, err
		}
		all := make([]commitment.Progress, len(a.Commitments))
		for i, c := range a.Commitments {
			if all[i], err = billedProgress(o, c); err != nil {
				return nil, err
			}
		}
		return all, nil
	})
	if err != nil || !slices.ContainsFunc(all, commitment.Progress.IsOpen) {
		return all, err
	}
	estimate, err := unbilled()
	for i := range all {
		if all[i].IsOpen() {
			all[i].AddEstimate(estimate)
		}
	}
	return all, err
}

func billedProgress(o *txn.Op, c commitment.Commitment) (p commitment.Progress, err error) {
	b := o.Catalog.Latest(c.Product).Book
	p.Span = c.CurrentSpan(b, o.Now)
	if !p.InForce() {
		return p, nil
	}
	if p.Billed, err = bills.BeforeTax(o.Tx, c.Account, c.Product, p.Period, bills.NoneExcluded); err != nil {
		return p, err
	}
	last, _, err := bills.Latest(o.Tx, c.Account, c.Product, p.LastPeriod(b).Start)
	if shortfall := last.Statement.Shortfall; shortfall != nil {
		p.Billed -= shortfall.Amount()
	}
	return p, err
}
