package reports

import (
	"context"
	"iter"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/focus"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// billsPerRead is small, since one bill can have thousands of lines.
const billsPerRead = 20

// FocusCharges reads the bills that were issued to an account in a month, and
// the orders that it placed. It holds no connection while the caller works.
func (s *Service) FocusCharges(
	ctx context.Context, account billing.AccountID, month calendar.Period,
) iter.Seq2[focus.Charge, error] {
	return func(yield func(focus.Charge, error) bool) {
		p := billing.Paging{Limit: billsPerRead}
		for {
			page, err := txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (billing.Page[focus.Charge], error) {
				return focusPage(o, account, month, p)
			})
			if err != nil {
				yield(focus.Charge{}, err)
				return
			}
			for _, c := range page.Items {
				if !yield(c, nil) {
					return
				}
			}
			if page.Next == "" {
				return
			}
			p.After = page.Next
		}
	}
}

// focusPage returns the charges of a page of bills. The last page also has those of the month's orders.
func focusPage(
	o *txn.Op, account billing.AccountID, month calendar.Period, p billing.Paging,
) (charges billing.Page[focus.Charge], err error) {
	issued, err := bills.ListIssued(o.Tx, account, month, p)
	if err != nil {
		return charges, err
	}
	for _, s := range issued.Items {
		own, err := focusBill(o, s, month)
		if err != nil {
			return charges, err
		}
		charges.Items = append(charges.Items, own...)
	}
	charges.Next = issued.Next
	if charges.Next != "" {
		return charges, nil
	}
	orders, err := subscriptions.OrdersOverlapping(o.Tx, account, month)
	for _, order := range orders {
		if month.Contains(order.At) {
			b := o.Catalog.Version(order.Product, order.Version).Book
			charges.Items = append(charges.Items, focus.OfOrder(b, order, month)...)
		}
	}
	return charges, err
}

// focusBill returns a bill's charges. Those of an adjustment are its differences from the period's previous bill.
func focusBill(o *txn.Op, s bill.Summary, month calendar.Period) ([]focus.Charge, error) {
	b, err := bills.Load(o.Tx, s)
	if err != nil {
		return nil, err
	}
	var previous bill.Bill
	var late bool
	if s.Kind() == bill.Adjustment {
		all, err := bills.OfPeriod(o.Tx, s.Account, s.Product, s.Period.Start)
		if err != nil {
			return nil, err
		}
		if previous, err = bills.Load(o.Tx, all[s.Revision-1]); err != nil {
			return nil, err
		}
		late = all[0].IssuedAt.Before(month.Start)
	}
	return focus.OfBill(o.Catalog.Version(s.Product, s.Version).Book, b, previous.Statement, late), nil
}
