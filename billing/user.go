package billing

import (
	"cmp"
	"time"
)

// Role is what a user may do.
type Role string

// The roles. An Owner may do everything: a staff owner in the whole portal, and a customer's owner in their
// account. Billing and Support are staff roles, and Viewer is a customer role.
const (
	Owner   Role = "owner"
	Billing Role = "billing"
	Support Role = "support"
	Viewer  Role = "viewer"
)

// User is a person in one account, or on the staff. Users of several accounts can share one sign-in: an address
// with its credentials.
type User struct {
	ID          UserID
	Account     AccountID // Empty for staff.
	Email       Email
	Role        Role
	Language    Language // Empty to use the browser's language.
	Zone        string   // Empty to use each product's time zone.
	HasPassword bool
	// Proved says that the e-mail address is verified: by a mailed link, by the provider, or by the operator.
	Proved    bool
	Connected bool // The user is linked to an identity at the OpenID Connect provider.
	TwoStep   bool
	CreatedAt time.Time
	// PortalLink identifies the portal link that opened this session, if one did. Whoever holds the link need not
	// be this user.
	PortalLink string
	LinkEmail  Email  // Whom the operator's app made that link for, if it said.
	ReturnURL  string // The way back to that app, if it gave one.
	// SignInID is the user whose credentials this one shares. It is zero for one who holds their own.
	SignInID UserID
}

// SignIn returns the id of the user who holds this user's credentials. Two users share a sign-in if it is the same.
func (u User) SignIn() UserID { return cmp.Or(u.SignInID, u.ID) }

// ActingEmail returns the address of the person in a session. It is empty for a portal link that names nobody.
func (u User) ActingEmail() Email {
	if u.PortalLink != "" {
		return u.LinkEmail
	}
	return u.Email
}

// AuditName names a session in the audit log. It marks a portal link, and an address that a customer may have made up,
// so that nobody can act under another's name.
func (u User) AuditName() string {
	switch {
	case u.LinkEmail != "":
		return string(u.LinkEmail) + " (" + u.PortalLink + ")"
	case u.PortalLink != "":
		return u.PortalLink
	case !u.IsStaff() && u.HasPassword && !u.Proved:
		return string(u.Email) + " (unconfirmed)"
	}
	return string(u.Email)
}

// IsStaff reports whether the user works for the operator.
func (u User) IsStaff() bool { return u.Account == "" }

// SignsIn reports whether the user can sign in on their own. Otherwise they depend on portal links.
func (u User) SignsIn() bool { return u.HasPassword || u.Proved }

// OwnsPreferences reports whether the session may change the user's preferences. A portal link acts under an owner's
// user, so it may not if it is a viewer's, or was made for someone else.
func (u User) OwnsPreferences() bool {
	return u.PortalLink == "" || u.Role == Owner && (u.LinkEmail == "" || u.LinkEmail == u.Email)
}

// Roles returns the roles that an account's users can have, or the staff's roles for an empty account.
func Roles(account AccountID) []Role {
	if account == "" {
		return []Role{Owner, Billing, Support}
	}
	return []Role{Owner, Viewer}
}
