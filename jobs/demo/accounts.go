package demo

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/closure"
	"meterbook/billing/commitment"
	"meterbook/store/accounting"
	"meterbook/store/auth"
	"meterbook/store/leaving"
)

func (p *seeder) addCustomer(ctx context.Context, c customer) error {
	_, err := p.store.CreateAccount(ctx, accounting.NewAccount{
		ID: c.ID, Name: c.Name, Email: c.email(), Currency: c.Currency, Language: c.Language,
		Address: c.Address, Country: c.Country, TaxID: c.TaxID, PaymentDays: c.PaymentDays,
	})
	switch {
	case err != nil:
	case c.Owner != "":
		err = p.shareSignIn(ctx, c)
	case c.hasPassword():
		_, err = p.store.AddUser(ctx, billing.User{Account: c.ID, Email: c.email(), Role: billing.Owner}, p.story.Password)
	}
	return err
}

// shareSignIn has another account's owner accept an invitation to this one.
func (p *seeder) shareSignIn(ctx context.Context, c customer) error {
	_, invitation, err := p.store.Invite(ctx, auth.Invitation{Account: c.ID, Email: c.email(), Role: billing.Owner})
	if err != nil {
		return err
	}
	session, err := p.store.SignIn(ctx, string(c.email()), p.story.Password, source)
	if err != nil {
		return err
	}
	if err := p.store.JoinTeam(ctx, session.Token, invitation); err != nil {
		return err
	}
	// A sign-in opens the account that it used last.
	if err := p.store.SwitchAccount(ctx, session.Token, c.Owner); err != nil {
		return err
	}
	return p.store.SignOut(ctx, session.Token)
}

// commit starts a commitment with the product's current period.
func (p *seeder) commit(ctx context.Context, account billing.AccountID, s step) error {
	status, err := p.store.Status(ctx)
	if err != nil {
		return err
	}
	e, err := status.Catalog.Choose(s.Product, status.Now)
	if err != nil {
		return err
	}
	_, err = p.store.CreateCommitment(ctx, commitment.Commitment{
		ID: "contract", Account: account, Product: s.Product, Amount: s.Commit, Months: s.Months,
		StartsAt: e.Period(status.Now).Start, Repeat: true,
	})
	return err
}

// payInvoices records a transfer for each invoice that has something due.
func (p *seeder) payInvoices(ctx context.Context, account billing.AccountID) error {
	invoices, err := p.store.Invoices(ctx, account, billing.Paging{})
	for _, v := range invoices.Items {
		if err == nil && v.AmountDue > 0 {
			_, err = p.store.TopUp(ctx, accounting.TopUp{Account: account, Amount: v.AmountDue, Note: v.ID.String()})
		}
	}
	return err
}

// closeAccount pays out what is left, and closes the account.
func (p *seeder) closeAccount(ctx context.Context, account billing.AccountID, reason string) error {
	preview, err := p.store.CloseAccount(ctx, leaving.Request{Account: account, Preview: true})
	for _, o := range preview.Obstacles {
		if err == nil && o.Code == closure.CashLeft {
			_, err = p.store.PayOut(ctx, accounting.Payout{Account: account, Amount: o.Amount, Note: reason})
		}
	}
	if err == nil {
		_, err = p.store.CloseAccount(ctx, leaving.Request{Account: account, Reason: reason})
	}
	return err
}
