package catalog

import (
	"errors"
	"time"

	"meterbook/billing"
)

// ExplainRejection returns the error with which a version has rejected an event. If a later version would accept the
// event, as after a new model has been published, it adds from when, and how to bill earlier usage.
func (c *Catalog) ExplainRejection(own *Edition, e billing.Event, rejection error) error {
	cause, isValidation := errors.AsType[*billing.Error](rejection)
	if !isValidation {
		return rejection
	}
	for _, later := range c.Following(own) {
		if later.canRead(e) && !own.canRead(e) {
			return billing.Invalidf(cause.Field, "%v (version %d accepts this event from %s; for earlier usage, correct version %d)",
				cause.Message, later.Version, later.EffectiveAt.UTC().Format(time.RFC3339), own.Version)
		}
	}
	return rejection
}

func (e *Edition) canRead(event billing.Event) bool {
	_, err := e.Intake.Read(event)
	return err == nil
}
