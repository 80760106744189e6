package store

import (
	"cmp"
	"context"
	"errors"
	"time"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/operations"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/settings"
)

// Serving is what a server tells the database as it starts.
type Serving struct {
	Sandbox time.Time // Where a new sandbox's clock starts; zero for real time.
	Mail    bool      // It can send e-mail.
}

// Serve records how the database is served. The first call decides for good whether it is a sandbox.
// It refuses a server that lacks the secret key.
func (s *Store) Serve(ctx context.Context, with Serving) error {
	return s.run(ctx, db.WriteAlone, func(o *op) error {
		if err := o.checkSecretKey(); err != nil {
			return err
		}
		i := o.instance
		if !with.Sandbox.IsZero() && i.Clock.IsZero() {
			customers, err := accounts.List(o.Tx, accounts.Filter{}, billing.Paging{Limit: 1})
			if err != nil {
				return err
			}
			if i.Decided || len(customers.Items) > 0 {
				return errors.New("this database keeps real time, and cannot become a sandbox; give --sandbox a new --database")
			}
			if err := checkClock("--sandbox", with.Sandbox); err != nil {
				return err
			}
			i.Clock = with.Sandbox
		}
		i.Decided, i.Mail = true, with.Mail
		return settings.SaveInstance(o.Tx, i)
	})
}

// Status is the state of the installation.
type Status struct {
	Now     time.Time
	Sandbox bool
	Mail    bool
	Catalog *catalog.Catalog
	// ClockJump is set while jobs wait for a machine's clock to come back, or for ConfirmClock.
	ClockJump operations.ClockJump
}

// Status returns the time and the price books.
func (s *Store) Status(ctx context.Context) (Status, error) {
	ctx = forAnyone(ctx)
	return read(ctx, s, func(o *op) (Status, error) { return o.status(), nil })
}

func (o *op) status() Status {
	return Status{Now: o.now, Sandbox: !o.instance.Clock.IsZero(), Mail: o.instance.Mail, Catalog: o.catalog, ClockJump: o.pendingJump()}
}

const sellerSetting settings.Key[billing.Seller] = "seller"

// Seller returns the operator's details.
func (s *Store) Seller(ctx context.Context) (billing.Seller, error) {
	ctx = forAnyone(ctx)
	return read(ctx, s, func(o *op) (billing.Seller, error) { return sellerSetting.Get(o.Tx) })
}

// SetSeller changes the operator's details.
func (s *Store) SetSeller(ctx context.Context, seller billing.Seller) (err error) {
	if seller.Email != "" {
		seller.Email, err = billing.ParseEmail("email", string(seller.Email))
	}
	if err := cmp.Or(billing.CheckName("name", seller.Name), err, billing.CheckText("address", seller.Address),
		billing.CheckText("tax_id", seller.TaxID), billing.CheckText("transfer", seller.Transfer)); err != nil {
		return err
	}
	return s.run(ctx, db.Write, func(o *op) error {
		if err := sellerSetting.Put(o.Tx, seller); err != nil {
			return err
		}
		return o.audit("seller.change", "", seller.Name, "")
	})
}
