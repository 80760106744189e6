package admin

import (
	"cmp"
	"time"

	"github.com/a-h/templ"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/commitment"
	"meterbook/billing/explore"
	"meterbook/store/accounting"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

func mountCustomerContracts(r *page.Router) {
	const one, bills = "/admin/customers/:id", page.StaffBills
	r.GET(one+"/contracts", page.StaffSees, withCustomer(showContracts))
	r.POST(one+"/commitments", bills, withCustomer(changeContracts(createCommitment, "commitment.created")))
	r.POST(one+"/commitments/:commitment/end", bills, withCustomer(changeContracts(endCommitment, "commitment.ended")))
	r.POST(one+"/redemptions", bills, withCustomer(changeContracts(redeemCoupon, "coupon.redeemed")))
	r.POST(one+"/redemptions/:code/end", bills, withCustomer(changeContracts(endRedemption, "coupon.removed")))
}

func showContracts(c *page.Context) error {
	commitments, err := c.Store.Commitments(c.Ctx, c.Account, explore.Thorough)
	if err != nil {
		return err
	}
	redemptions, err := c.Store.Redemptions(c.Ctx, c.Account, c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.ContractsPage(c.Page, commitments, redemptions))
}

// changeContracts makes a change, and then shows the page with a message or the error.
func changeContracts(change func(*page.Context) error, message string) page.Handler {
	return func(c *page.Context) error {
		if err := change(c); err != nil {
			return c.Again(err, showContracts)
		}
		return c.Done(view.CustomerPath(c.Account, "contracts"), message)
	}
}

func readTime(c *page.Context, name string, zone *time.Location) (time.Time, error) {
	t, err := calendar.ParseTime(c.Text(name), zone)
	if err != nil {
		return t, billing.Invalidf(name, "must be a date like 2026-04-30")
	}
	return t, nil
}

func createCommitment(c *page.Context) error {
	e, err := c.Page.Catalog.Choose(page.Field[billing.ProductID](c, "product"), c.Page.Now)
	if err != nil {
		return err
	}
	amount, errAmount := c.Money("amount")
	months, errMonths := c.Whole("months", 0)
	start, errStart := readTime(c, "starts_at", e.Zone)
	if err := cmp.Or(errAmount, errMonths, errStart); err != nil {
		return err
	}
	_, err = c.Store.CreateCommitment(c.Ctx, commitment.Commitment{
		ID: page.Field[billing.CommitmentID](c, "id"), Account: c.Account, Product: e.Product, Amount: amount,
		Months: int(months), StartsAt: start, Repeat: c.Text("repeat") != "",
	})
	return err
}

func endCommitment(c *page.Context) error {
	at, err := readTime(c, "ends_at", time.UTC)
	if err != nil {
		return err
	}
	_, err = c.Store.EndCommitment(c.Ctx, c.Account, page.ID[billing.CommitmentID](c, "commitment"), at)
	return err
}

func redeemCoupon(c *page.Context) error {
	entry := accounting.CouponEntry{Code: page.Field[billing.CouponCode](c, "code")}
	_, err := c.Store.RedeemCoupon(c.Ctx, c.Account, entry, c.Key())
	return err
}

func endRedemption(c *page.Context) error {
	_, err := c.Store.EndRedemption(c.Ctx, c.Account, page.ID[billing.CouponCode](c, "code"))
	return err
}

// showPeriodChange sends a page that changes what a period of a book's product costs, and warns if a commitment's
// shortfall may offset the change.
func showPeriodChange(
	c *page.Context, account billing.AccountID, b *book.Book, period calendar.Period, content templ.Component,
) error {
	progress, err := c.Store.Commitments(c.Ctx, account, explore.Quick)
	if err != nil {
		return err
	}
	var all []commitment.Commitment
	for _, p := range progress {
		all = append(all, p.Commitment)
	}
	span, _ := commitment.Find(all, b, period)
	return showForCustomer(c, account, view.WithCommitmentNote(c.Page, content, span.ID))
}
