package billing

import "time"

// KeyID numbers the API keys.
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

// Secret is an API key or a token in clear. Only its hash is stored.
type Secret string
