package accounting

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/checkout"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/payment"
	"meterbook/store/db"
	"meterbook/store/internal/checkouts"
	"meterbook/store/internal/txn"
)

// AwaitedPlanOrder returns the account's order that waits for a bank transfer, or the zero Record.
func (s *Service) AwaitedPlanOrder(ctx context.Context, account billing.AccountID) (checkout.Record, error) {
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (checkout.Record, error) { return awaitedOrder(o, account) })
}

func awaitedOrder(o *txn.Op, account billing.AccountID) (checkout.Record, error) {
	r, err := checkouts.WaitingForTransfer(o.Tx, account)
	if err != nil || !r.AwaitsTransfer(o.Now) {
		return checkout.Record{}, err
	}
	return r, nil
}

// CancelPlanOrder withdraws an order that waits for a bank transfer. It leaves any other as it is.
func (s *Service) CancelPlanOrder(ctx context.Context, account billing.AccountID, id checkout.ID) error {
	return s.db.Transact(txn.ForCustomers(ctx), db.Write, func(o *txn.Op) error {
		return withCustomer(o, account, func(*customer) error {
			return cancelAwaitedOrder(o, account, func(r checkout.Record) bool { return r.ID == id })
		})
	})
}

func cancelAwaitedOrder(o *txn.Op, account billing.AccountID, matches func(checkout.Record) bool) error {
	r, err := awaitedOrder(o, account)
	if err != nil || r.ID == 0 || !matches(r) {
		return err
	}
	r.State = checkout.Cancelled
	return checkouts.Save(o.Tx, r)
}

// completeCardOrder places the order, if any, that waits for a card payment which has succeeded.
func completeCardOrder(o *txn.Op, p payment.Payment) error {
	r, found, err := checkouts.WaitingFor(o.Tx, p.ID)
	if err != nil || !found {
		return err
	}
	return completeOrder(o, r, p.Amount)
}

// completeTransferOrder places the order, if any, that waits for a bank transfer to an account which has received one.
func completeTransferOrder(o *txn.Op, account billing.AccountID, received money.Amount) error {
	r, err := awaitedOrder(o, account)
	if err != nil || r.ID == 0 {
		return err
	}
	return completeOrder(o, r, received)
}

// completeOrder places a waiting order. It runs in the transaction that credits a payment, under the account's lock, so
// it happens once. A refusal leaves the money in the balance, and after only a part of its transfer the order waits on.
func completeOrder(o *txn.Op, r checkout.Record, paid money.Amount) error {
	isPaidInFull := paid >= r.Agreed.Transfer
	asBuyer := *o // It may do no more than the buyer could.
	asBuyer.Actor = txn.Actor{Name: r.Buyer, Account: r.Account}
	var result checkout.Result
	failure := o.Try(func() (err error) {
		result, err = placePaid(&asBuyer, r, isPaidInFull)
		return err
	})
	state, isFinal := checkout.StateAfter(failure)
	if !isFinal {
		return failure
	}
	if failure != nil && !isPaidInFull {
		return nil
	}
	r.State = state
	kind := notice.OrderFailed
	if state == checkout.Completed {
		r.Result = result
		kind = notice.OrderCompleted
	}
	if err := checkouts.Save(o.Tx, r); err != nil {
		return err
	}
	return withAnyCustomer(o, r.Account, func(c *customer) error {
		_, err := c.notify(kind, notice.Facts{
			Product: r.Choice.Product, Plan: r.Choice.Plan, Units: r.Choice.Units, Amount: paid, Checkout: r.ID.String(),
		})
		return err
	})
}

// placePaid places an order as it was agreed to. If it was paid in full, the bills since then do not hold it back.
func placePaid(o *txn.Op, r checkout.Record, isPaidInFull bool) (result checkout.Result, err error) {
	q, err := quoteChoice(o, r.Account, r.Choice)
	if err != nil {
		return result, err
	}
	if err := q.CheckPaidFor(r.Agreed); err != nil {
		return result, err
	}
	billed, err := checkouts.BilledAfter(o.Tx, r.Account, r.LastBill)
	if err != nil {
		return result, err
	}
	return withCustomerResult(o, r.Account, func(c *customer) (checkout.Result, error) {
		if isPaidInFull {
			c.overdraft = max(billed, 0)
		}
		return c.carryOut(&q, false)
	})
}
