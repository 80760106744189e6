package billing

import (
	"time"
)

// LinkID identifies a one-time link.
type LinkID int64

// LinkPurpose is what a link is for. A link cannot be used for any other purpose.
type LinkPurpose string

// The purposes. Each is also the first segment of its links' path.
const (
	InvitationLink   LinkPurpose = "invitation"
	ResetLink        LinkPurpose = "reset"
	RegistrationLink LinkPurpose = "register"
	AddressLink      LinkPurpose = "address"
)

// Link is a one-time link to accept an invitation, reset a password, register, or confirm a new address.
type Link struct {
	ID      LinkID
	Purpose LinkPurpose
	Email   Email
	// Proves says that using the link verifies the e-mail address, because it was mailed there and shown to nobody.
	Proves    bool
	Account   AccountID // The account that an invitation is to. Empty for the staff.
	Role      Role
	User      UserID  // The inviter, or the user whose password or address it changes.
	Subject   Subject // Set if the person registering has signed in at the provider.
	Language  Language
	ExpiresAt time.Time
	// Next is the path that its holder was on the way to. The link keeps it, since any browser may open the mail.
	Next string
}

// Team is an account's users or the staff, with their pending invitations.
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

// Subject is the OpenID Connect provider's permanent id for a person.
type Subject string

// Identity is the person that the OpenID Connect provider has authenticated.
type Identity struct {
	Issuer  string
	Subject Subject
	Email   Email // Empty unless the provider has verified it.
}

// Provider is the settings for an OpenID Connect provider. The zero value means that there is none.
type Provider struct {
	Name         string `json:"name"`
	Issuer       string `json:"issuer"`
	ClientID     string `json:"client_id"`
	ClientSecret Secret `json:"client_secret"`
	// TrustEmail takes every address from the provider as verified.
	TrustEmail bool `json:"trust_email,omitempty"`
}

// SignInOptions are the sign-in methods that an operator can turn on.
type SignInOptions struct {
	Registration bool     `json:"registration"`
	Provider     Provider `json:"provider"`
	// SignUpURL is the operator's own sign-up page, where the price page leads while nobody can register here.
	SignUpURL string `json:"sign_up_url,omitempty"`
}
