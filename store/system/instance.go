package system

import (
	"context"
	"errors"
	"time"

	"meterbook/billing"
	"meterbook/billing/brand"
	"meterbook/billing/catalog"
	"meterbook/billing/operations"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
)

// ServerConfig is what a server records in the database as it starts.
type ServerConfig struct {
	Sandbox time.Time // Where a new sandbox's clock starts; zero for real time.
	Mail    bool      // It can send e-mail.
}

// RegisterServer records a starting server's configuration. The first call decides permanently whether the database is
// a sandbox. It refuses a server that lacks the secret key.
func (s *Service) RegisterServer(ctx context.Context, config ServerConfig) error {
	return s.db.Transact(ctx, db.WriteAlone, func(o *txn.Op) error {
		if err := checkSecretKey(o); err != nil {
			return err
		}
		i := o.Instance
		if !config.Sandbox.IsZero() && i.Clock.IsZero() {
			customers, err := accounts.List(o.Tx, accounts.Filter{}, billing.Paging{Limit: 1})
			if err != nil {
				return err
			}
			if i.Decided || len(customers.Items) > 0 {
				return errors.New("this database uses the real clock, and cannot become a sandbox; give --sandbox a new --database")
			}
			if err := checkClock("--sandbox", config.Sandbox); err != nil {
				return err
			}
			i.Clock = config.Sandbox
		}
		i.Decided, i.Mail = true, config.Mail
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
	// Brand is shared, and must not be changed.
	Brand *brand.Brand
}

// Status returns the billing clock's time, the price books and how the installation is run.
func (s *Service) Status(ctx context.Context) (Status, error) {
	ctx = txn.ForAnyone(ctx)
	return txn.Read(ctx, s.db, s.currentStatus)
}

func (s *Service) currentStatus(o *txn.Op) (Status, error) {
	b, err := s.brand.Get(o.Tx, o.Instance.BrandStamp)
	return Status{
		Now: o.Now, Sandbox: !o.Instance.Clock.IsZero(), Mail: o.Instance.Mail, Catalog: o.Catalog,
		ClockJump: pendingJump(o), Brand: b,
	}, err
}

// SetLanguages sets the languages that accounts and users may choose. By default they are the built-in ones.
func (s *Service) SetLanguages(languages []billing.Language) { s.db.SetLanguages(languages) }
