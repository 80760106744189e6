package billing

import "time"

// KeyID identifies an API key.
type KeyID int64

// Scope is what an API key may do.
type Scope string

// The scopes. EventsScope may also read a resource, as a service does before it runs work.
const (
	EventsScope Scope = "events"
	ReadScope   Scope = "read"
	FullScope   Scope = "full"
)

// Key is an API key, without its secret.
type Key struct {
	ID         KeyID
	Name       string
	Hint       string // The secret's last characters.
	Scope      Scope
	CreatedAt  time.Time
	LastUsedAt time.Time
	RevokedAt  time.Time
}

// Secret is a credential in clear, such as an API key, a token or a signing secret.
type Secret string
