// Package webhook defines the messages that are sent to the operator's own service. Programs read them, so their
// names are fixed.
package webhook

import (
	"fmt"
	"net/url"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
)

// Type is the kind of event that a message reports.
type Type string

// The types. Ping is sent only when an admin asks.
const (
	AccountCreated      Type = "account.created"
	ResourceCreated     Type = "resource.created"
	ResourceChanged     Type = "resource.changed"
	ResourceSuspended   Type = "resource.suspended"
	ResourceResumed     Type = "resource.resumed"
	ResourceReleased    Type = "resource.released"
	ResourceBlocked     Type = "resource.blocked"
	ResourceUnblocked   Type = "resource.unblocked"
	SubscriptionChanged Type = "subscription.changed"
	BillIssued          Type = "bill.issued"
	InvoiceIssued       Type = "invoice.issued"
	PaymentReceived     Type = "payment.received"
	BalanceLow          Type = "balance.low"
	Ping                Type = "ping"
)

// Types lists the types that an endpoint can subscribe to.
var Types = []Type{
	ResourceCreated, ResourceChanged, ResourceSuspended, ResourceResumed,
	ResourceReleased, ResourceBlocked, ResourceUnblocked, SubscriptionChanged, BillIssued, InvoiceIssued, BalanceLow,
	AccountCreated, PaymentReceived,
}

type (
	// EndpointID identifies an endpoint.
	EndpointID int64
	// DeliveryID identifies a delivery. For any one account, the ids rise in the order of the events.
	DeliveryID int64
)

// Endpoint is a URL of the operator's service that receives webhooks.
type Endpoint struct {
	ID         EndpointID
	URL        string
	Secret     billing.Secret
	Types      []Type
	DisabledAt time.Time // Its messages wait until it is enabled again.
	OldSecrets []OldSecret
	NotBefore  time.Time // It asked, with Retry-After, to be sent nothing until then.
}

// Check refuses an endpoint without a usable URL, or without valid message types.
func (e Endpoint) Check() error {
	if !billing.IsWebAddress(e.URL) {
		return billing.Invalidf("url", "must be a URL like https://example.com/hooks, without a password")
	}
	if len(e.Types) == 0 || slices.ContainsFunc(e.Types, func(t Type) bool { return !slices.Contains(Types, t) }) {
		return billing.Invalidf("", "select at least one message type")
	}
	return billing.CheckText("url", e.URL)
}

// Shown returns the URL for display. It leaves out the query, which may hold a secret.
func (e Endpoint) Shown() string {
	u, err := url.Parse(e.URL)
	if err != nil {
		return ""
	}
	return u.Scheme + "://" + u.Host + u.EscapedPath()
}

// AuditName leaves out the path too. Some receivers put a token there, and the audit log is never encrypted.
func (e Endpoint) AuditName() string {
	u, err := url.Parse(e.URL)
	if err != nil {
		return fmt.Sprintf("#%d", e.ID)
	}
	return fmt.Sprintf("%s #%d", u.Host, e.ID)
}

// Delivery is one message on its way to one endpoint.
type Delivery struct {
	ID        DeliveryID
	Endpoint  EndpointID
	MessageID string // The same on every attempt, so that the receiver can detect duplicates.
	Type      Type
	At        time.Time
	Payload   string // JSON.
	notice.Progress
}
