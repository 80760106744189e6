package store

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/db"
	"meterbook/store/internal/access"
	"meterbook/store/internal/outbox"
)

// tell issues a notice to the account, in the transaction that causes it.
func (c *customer) tell(kind notice.Kind, facts notice.Facts) (billing.NoticeID, error) {
	facts.Currency, facts.Balance = c.account.Currency, c.account.Balance()
	if err := c.announceBalance(kind); err != nil {
		return 0, err
	}
	return c.issueNotice(c.account.Account, kind, facts, "")
}

// alert issues a notice to the staff, once for each occasion.
func (o *op) alert(kind notice.Kind, facts notice.Facts, occasion string) error {
	_, err := o.issueNotice(billing.Account{}, kind, facts, fmt.Sprintf("%s %q %q %s", kind, facts.Account, facts.Product, occasion))
	return err
}

// alertDaily is alert for a trouble that lasts.
func (o *op) alertDaily(kind notice.Kind, facts notice.Facts) error {
	return o.alert(kind, facts, o.now.Format(time.DateOnly))
}

// issueNotice stores a notice and its deliveries. A blank account is the staff.
func (o *op) issueNotice(to billing.Account, kind notice.Kind, facts notice.Facts, once string) (billing.NoticeID, error) {
	n := notice.Notice{Account: to.ID, Kind: kind, At: o.now, Facts: facts}
	if err := outbox.Insert(o.Tx, &n, once); err != nil || n.ID == 0 {
		return 0, err
	}
	if err := o.queueChat(n); err != nil {
		return 0, err
	}
	return n.ID, o.queueMail(to, n)
}

func (o *op) queueMail(to billing.Account, n notice.Notice) error {
	if !o.instance.Mail {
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
		d := notice.Delivery{Notice: n, Channel: notice.Email, Address: string(u.Email), Language: cmp.Or(u.Language, to.Language, billing.English), Zone: u.Zone}
		if err := outbox.Queue(o.Tx, d); err != nil {
			return err
		}
	}
	return nil
}

// Notices returns a page of an account's notices, or of the staff's alerts for no account.
func (s *Store) Notices(ctx context.Context, account billing.AccountID, p billing.Paging) (billing.Page[notice.Notice], error) {
	ctx = forCustomers(ctx)
	list := func(o *op) (billing.Page[notice.Notice], error) { return outbox.Notices(o.Tx, o.within(account), p) }
	if account == "" {
		return read(ctx, s, list)
	}
	return readAccount(ctx, s, account, list)
}

// MarkRead marks an account's notices, or the staff's, as read up to one.
func (s *Store) MarkRead(ctx context.Context, account billing.AccountID, through billing.NoticeID) error {
	ctx = forCustomers(ctx)
	return s.run(ctx, db.Write, func(o *op) error { return outbox.MarkRead(o.Tx, o.within(account), through) })
}
