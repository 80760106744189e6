package messaging

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/db"
	"meterbook/store/internal/access"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/txn"
)

// AlertFailure alerts the staff that a maintenance job has failed, at most once a day, and returns the failure.
func AlertFailure(ctx context.Context, database *txn.DB, kind notice.Kind, failure error) error {
	if ctx.Err() != nil {
		return failure
	}
	return errors.Join(failure, database.Transact(ctx, db.Write, func(o *txn.Op) error {
		return Alert(o, kind, notice.Facts{Detail: failure.Error()}, txn.RealTime().Format(time.DateOnly))
	}))
}

// Alert issues a notice to the staff, once for each occasion.
func Alert(o *txn.Op, kind notice.Kind, facts notice.Facts, occasion string) error {
	_, err := IssueNotice(o, billing.Account{}, kind, facts,
		fmt.Sprintf("%s %q %q %s", kind, facts.Account, facts.Product, occasion))
	return err
}

// AlertDaily issues a notice to the staff at most once a day, for a problem that lasts.
func AlertDaily(o *txn.Op, kind notice.Kind, facts notice.Facts) error {
	return Alert(o, kind, facts, o.Now.Format(time.DateOnly))
}

// IssueNotice stores a notice and queues its deliveries. A zero account stands for the staff. If once is set and an
// earlier notice had the same value, it stores nothing and returns a zero id. So it does for a closed account,
// which gets only its invoices, and only by mail.
func IssueNotice(
	o *txn.Op, to billing.Account, kind notice.Kind, facts notice.Facts, once string,
) (billing.NoticeID, error) {
	if to.IsClosed() && kind != notice.InvoiceIssued {
		return 0, nil
	}
	n := notice.Notice{Account: to.ID, Kind: kind, At: o.Now, Facts: facts}
	if err := outbox.Insert(o.Tx, &n, once); err != nil || n.ID == 0 {
		return 0, err
	}
	if !to.IsClosed() {
		if err := queueChat(o, n); err != nil {
			return 0, err
		}
	}
	return n.ID, queueMail(o, to, n)
}

func queueMail(o *txn.Op, to billing.Account, n notice.Notice) error {
	if !o.Instance.Mail {
		return nil
	}
	users, err := access.Users(o.Tx, to.ID)
	if err != nil {
		return err
	}
	// The account's own address comes last, so that a user who has it is written to in their language.
	for _, u := range append(users, billing.User{Email: to.Email, Role: billing.Owner}) {
		if u.Email == "" || u.Role != billing.Owner && u.Role != billing.Billing {
			continue
		}
		d := notice.Delivery{
			Notice: n, Channel: notice.Email, Address: string(u.Email),
			Language: cmp.Or(u.Language, to.Language, billing.English), Zone: u.Zone,
		}
		if err := outbox.Enqueue(o.Tx, d); err != nil {
			return err
		}
	}
	return nil
}

// Notices returns a page of an account's notices, or of the staff's alerts for no account.
func (s *Service) Notices(
	ctx context.Context, account billing.AccountID, p billing.Paging,
) (billing.Page[notice.Notice], error) {
	ctx = txn.ForCustomers(ctx)
	list := func(o *txn.Op) (billing.Page[notice.Notice], error) { return outbox.Notices(o.Tx, o.Scope(account), p) }
	if account == "" {
		return txn.Read(ctx, s.db, list)
	}
	return txn.ReadAccount(ctx, s.db, account, list)
}

// MarkRead marks an account's notices, or the staff's, as read up to one.
func (s *Service) MarkRead(ctx context.Context, account billing.AccountID, through billing.NoticeID) error {
	ctx = txn.ForCustomers(ctx)
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return outbox.MarkRead(o.Tx, o.Scope(account), through) })
}
