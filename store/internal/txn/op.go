package txn

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/operations"
	"meterbook/billing/webhook"
	"meterbook/store/db"
	"meterbook/store/internal/readings"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/usage"
)

// Op is one operation's transaction, with its actor, its time and the price books.
type Op struct {
	*db.Tx
	Events    *usage.Events
	Readings  *readings.Cache
	Actor     Actor
	Instance  settings.Instance
	Catalog   *catalog.Catalog
	Now       time.Time          // The billing clock: a sandbox's own, or the real one.
	Languages []billing.Language // Those that may be chosen; nil for the built-in ones.
	clock     *machineClock
	ClockJump operations.ClockJump  // Set while the machine's clock shows another time than now.
	Endpoints *[]webhook.Endpoint   // Nil until they are needed.
	heldAudit *[]billing.AuditEntry // Set within AuditTogether.
}
