package metering

import (
	"sync"

	"meterbook/billing"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/resources"
)

// maxCachedResources bounds the memory of resourceCache to about 20 MB.
const maxCachedResources = 50_000

// loadedResource is the fields of a resource that intake reads. They change only with a new phase, so a stamp that
// changes with the phases shows whether they are current, whichever process wrote them. On SQLite the stamp is the
// latest phase's id. Concurrent writers do not commit phases in order, so on PostgreSQL each account has its own.
type loadedResource struct {
	resources.Row
	predecessors []resources.Row // Those that had its id before, the latest first.
	stamp        int64
	stamped      bool // It was read while no other writer could change it.
}

func (r *loadedResource) isCurrent(stamp int64) bool { return r.stamped && r.stamp == stamp }

// stampAmong combines the stamps of the accounts that have had the resource's id, and reports whether it has them all.
func (r *loadedResource) stampAmong(stamps map[billing.AccountID]int64) (stamp int64, known bool) {
	stamp, known = stamps[r.Account]
	for _, earlier := range r.predecessors {
		theirs, exists := stamps[earlier.Account]
		stamp, known = stamp+theirs, known && exists
	}
	return stamp, known
}

// resourceCache saves reading a resource for each of its events. The zero value is ready.
type resourceCache struct {
	mu   sync.RWMutex
	rows map[billing.ResourceID]*loadedResource // A row never changes once it is here.
}

func (cache *resourceCache) get(id billing.ResourceID) *loadedResource {
	cache.mu.RLock()
	defer cache.mu.RUnlock()
	return cache.rows[id]
}

func (cache *resourceCache) put(r *loadedResource) {
	cache.mu.Lock()
	defer cache.mu.Unlock()
	if cache.rows == nil || len(cache.rows) >= maxCachedResources {
		cache.rows = map[billing.ResourceID]*loadedResource{}
	}
	cache.rows[r.ID] = r
}

// loadAndLock loads the events' resources and sources. Where writers run concurrently it locks the accounts, so that no
// resource is released meanwhile, and each account's events commit in the order of their numbers.
func (in *intake) loadAndLock(events []IncomingEvent) error {
	if !in.Concurrent() {
		return in.loadAlone(events)
	}
	in.takeFromCache(events, func(*loadedResource) bool { return true }) // Even a stale one names its account.
	if err := in.readResources(events); err != nil {
		return err
	}
	// A resource has another account than the cache says if its id has passed on, or after a restore.
	for locked := false; !locked; {
		stamps, err := accounts.QueueLock(in.Tx, in.owners())
		if err != nil {
			return err
		}
		if err := in.loadSources(events); err != nil { // In the same round trip.
			return err
		}
		var stale []billing.ResourceID
		for id, r := range in.resources {
			if r == nil {
				continue
			}
			if stamp, exists := r.stampAmong(stamps); !exists || !r.isCurrent(stamp) {
				stale = append(stale, id)
			}
		}
		found, err := in.read(stale)
		if err != nil {
			return err
		}
		locked = true
		for _, r := range found {
			r.stamp, r.stamped = r.stampAmong(stamps)
			locked = locked && r.stamped
			in.cache.put(r)
		}
	}
	in.ReadClock()
	return nil
}

// loadAlone is loadAndLock for the only writer.
func (in *intake) loadAlone(events []IncomingEvent) error {
	last, err := resources.CacheStamp(in.Tx)
	if err != nil {
		return err
	}
	if err := in.loadSources(events); err != nil {
		return err
	}
	in.takeFromCache(events, func(r *loadedResource) bool { return r.isCurrent(last) })
	found, err := in.read(in.notLoaded(events))
	for _, r := range found {
		r.stamp, r.stamped = last, true
		in.cache.put(r)
	}
	return err
}

func (in *intake) takeFromCache(events []IncomingEvent, usable func(*loadedResource) bool) {
	for _, event := range events {
		if r := in.cache.get(event.Subject); r != nil && event.Err == nil && usable(r) {
			in.resources[event.Subject] = r
		}
	}
}

func (in *intake) owners() []billing.AccountID {
	owners := make([]billing.AccountID, 0, len(in.resources))
	for _, r := range in.resources {
		if r != nil {
			owners = append(owners, r.Account)
			for _, earlier := range r.predecessors {
				owners = append(owners, earlier.Account)
			}
		}
	}
	return owners
}

// readResources reads those of the events' resources that have not been loaded.
func (in *intake) readResources(events []IncomingEvent) error {
	_, err := in.read(in.notLoaded(events))
	return err
}

func (in *intake) notLoaded(events []IncomingEvent) (ids []billing.ResourceID) {
	for _, event := range events {
		if _, loaded := in.resources[event.Subject]; !loaded && event.Err == nil {
			ids = append(ids, event.Subject)
		}
	}
	return ids
}

// read loads some resources from the database, and returns those that exist.
func (in *intake) read(ids []billing.ResourceID) (found []*loadedResource, err error) {
	if len(ids) == 0 {
		return nil, nil
	}
	for _, id := range ids {
		in.resources[id] = nil
	}
	rows, err := resources.Summaries(in.Tx, ids)
	for _, row := range rows {
		r := &loadedResource{Row: row}
		if row.ReusesID && err == nil {
			r.predecessors, err = resources.Predecessors(in.Tx, row.ID)
		}
		in.resources[r.ID] = r
		found = append(found, r)
	}
	return found, err
}
