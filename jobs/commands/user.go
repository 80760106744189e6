package commands

import (
	"context"
	"fmt"
	"net/url"

	"meterbook/billing"
	"meterbook/store"
	"meterbook/store/auth"
)

// User groups the commands for people who sign in.
type User struct {
	Reset userReset `cmd:"" help:"Print a password reset link. It can be used once, within an hour."`
}

type userReset struct {
	Database
	Email         billing.Email     `arg:"" help:"The user's e-mail address."`
	Account       billing.AccountID `placeholder:"ID" help:"The user's account, if the address belongs to several."`
	RemoveTwoStep bool              `help:"Also turn off two-step sign-in, for someone who has lost their authenticator and recovery codes."`
	PublicURL     *url.URL          `default:"http://127.0.0.1:8080" placeholder:"URL" help:"The address that users see (default: ${default})."`
}

func (c *userReset) Run(ctx context.Context, console *Console) error {
	if c.PublicURL.Host == "" {
		return fmt.Errorf("--public-url: %q is not an address like https://billing.example.com", c.PublicURL)
	}
	return c.With(ctx, store.Options{}, func(s *store.Store) error {
		u, secret, err := s.ResetLink(asOperator(ctx), auth.AdminReset{
			Email: c.Email, Account: c.Account, RemoveTwoStep: c.RemoveTwoStep,
		})
		if err != nil {
			return err
		}
		team := "the staff"
		if !u.IsStaff() {
			team = fmt.Sprintf("the account %q", u.Account)
		}
		console.logf("This link sets the password of %s (%s, of %s):", u.Email, u.Role, team)
		console.printf("%s", c.PublicURL.JoinPath(string(billing.ResetLink), string(secret)))
		return nil
	})
}
