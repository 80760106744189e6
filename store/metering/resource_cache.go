package metering

import (
	"meterbook/billing"
	"meterbook/store/internal/resources"
)

// maxCachedResources bounds the memory of resourceCache to about 20 MB.
const maxCachedResources = 50_000

// resourceCache saves reading a resource for each of its events. The fields that intake reads change only with a new
// phase, so the latest phase's id shows whether the cache is current, whichever process wrote it.
type resourceCache struct {
	lastPhase int64
	rows      map[billing.ResourceID]resources.Row
}

// attach makes an intake read and fill the cache, which it empties first if it is stale or full.
func (cache *resourceCache) attach(in *intake) error {
	if in.Concurrent() {
		return nil // Concurrent writers do not commit phases in the order of their ids.
	}
	last, err := resources.LastPhase(in.Tx)
	if cache.rows == nil || last != cache.lastPhase || len(cache.rows) > maxCachedResources {
		cache.lastPhase, cache.rows = last, in.resources
	}
	in.resources = cache.rows
	return err
}
