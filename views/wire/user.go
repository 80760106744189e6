package wire

import (
	"time"

	"meterbook/billing"
)

// User is a member of an account's team.
type User struct {
	ID             billing.UserID    `json:"id"`
	Account        billing.AccountID `json:"account"`
	Email          billing.Email     `json:"email"`
	Role           billing.Role      `json:"role" example:"owner"`
	CanSignIn      bool              `json:"can_sign_in" doc:"False for a first owner who has accepted no invitation yet."`
	EmailConfirmed bool              `json:"email_confirmed"`
	TwoStep        bool              `json:"two_step"`
	CreatedAt      time.Time         `json:"created_at"`
}

// NewUser converts a user.
func NewUser(u billing.User) User {
	return User{
		ID: u.ID, Account: u.Account, Email: u.Email, Role: u.Role, CanSignIn: u.SignsIn(), EmailConfirmed: u.Proved,
		TwoStep: u.TwoStep, CreatedAt: u.CreatedAt.UTC(),
	}
}

// Invitation asks someone to join an account's team.
type Invitation struct {
	ID        billing.LinkID    `json:"id"`
	Account   billing.AccountID `json:"account"`
	Email     billing.Email     `json:"email"`
	Role      billing.Role      `json:"role" example:"viewer"`
	Mailed    bool              `json:"mailed" doc:"Its link goes to the address, and is shown to nobody."`
	URL       string            `json:"url,omitempty" format:"uri" doc:"The link to pass on, when it has just been made and is not mailed."`
	ExpiresAt time.Time         `json:"expires_at" doc:"By the real clock, in a sandbox too."`
}

// NewInvitation converts an invitation, without its URL.
func NewInvitation(l billing.Link) Invitation {
	return Invitation{
		ID: l.ID, Account: l.Account, Email: l.Email, Role: l.Role, Mailed: l.Proves,
		ExpiresAt: l.ExpiresAt.UTC().Truncate(billing.Precision),
	}
}
