package billing

import (
	"time"
)

// LinkID numbers the links.
type LinkID int64

// LinkPurpose keeps a link for one thing from being used for another.
type LinkPurpose string

// The purposes. Each is also the first step of its links' path.
const (
	InvitationLink   LinkPurpose = "invitation"
	ResetLink        LinkPurpose = "reset"
	RegistrationLink LinkPurpose = "register"
)

// Link lets whoever holds it set up a sign-in, once.
type Link struct {
	ID      LinkID
	Purpose LinkPurpose
	Email   Email
	// Proves says that only whoever has the address can hold it: it was mailed, and shown to nobody.
	Proves    bool
	Account   AccountID // With Role, what an invitation is to. Empty for the staff.
	Role      Role
	User      UserID  // The inviter, or the one user whose password it resets.
	Subject   Subject // Set if the provider has named who is registering.
	Language  Language
	ExpiresAt time.Time
}

// Team is an account's users or the staff, and those who have been invited.
type Team struct {
	Account     AccountID // Empty for the staff.
	Users       []User
	Invitations []Link
}

// Membership is a user with the name of their account, which is empty for the staff.
type Membership struct {
	User
	Name string
}

// Subject is the OpenID Connect provider's lasting name for a person.
type Subject string

// Identity is who the provider says has signed in.
type Identity struct {
	Issuer  string
	Subject Subject
	Email   Email // Empty unless the provider has verified it.
}

// Provider is an OpenID Connect provider. A blank one is none.
type Provider struct {
	Name         string `json:"name"`
	Issuer       string `json:"issuer"`
	ClientID     string `json:"client_id"`
	ClientSecret Secret `json:"client_secret"`
	// TrustEmail takes every address from the provider as verified.
	TrustEmail bool `json:"trust_email,omitempty"`
}

// SignInOptions are the ways in that an operator can turn on.
type SignInOptions struct {
	Registration bool     `json:"registration"`
	Provider     Provider `json:"provider"`
}
