package metering

import (
	"meterbook/billing"
	"meterbook/store/internal/resources"
)

// maxKnown bounds the memory of knownResources to about 20 MB.
const maxKnown = 50_000

// knownResources saves reading a resource for each of its events. All that
// intake reads of one changes only with a new phase, whichever process adds it.
type knownResources struct {
	lastPhase int64
	rows      map[billing.ResourceID]resources.Row
}

func (k *knownResources) lend(in *intake) error {
	if in.Concurrent() {
		return nil // Phases do not commit in the order of their numbers there.
	}
	last, err := resources.LastPhase(in.Tx)
	if k.rows == nil || last != k.lastPhase || len(k.rows) > maxKnown {
		k.lastPhase, k.rows = last, in.resources
	}
	in.resources = k.rows
	return err
}
