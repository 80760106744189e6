package readings

import "sync"

const (
	// minEvents is the fewest events that are worth a checkpoint in memory, for a period that is still open.
	minEvents = 256
	// SaveEvery is how many new events are worth storing a checkpoint for.
	SaveEvery = 1000
	// generationSize limits the memory to twice this many numbers, or some 40 MB.
	generationSize = 250_000
	entrySize      = 20
)

// Cache holds the checkpoints that were used last. A process has one for each database, and the zero value is ready.
type Cache struct {
	mu sync.Mutex
	// When recent is full it replaces older, so whatever has not been used for two generations is dropped.
	recent, older map[Key]*Entry
	size          int
	unsaved       map[Key]Checkpoint
}

// Entry is a key's checkpoint. Whoever brings it forward holds it, so that others wait for the result instead of
// reading the same events.
type Entry struct {
	Checkpoint
	key     Key
	held    sync.Mutex
	size    int
	unsaved int // How many of its events no stored checkpoint has.
}

// Hold waits for a key's entry, which has no checkpoint if it is new. The caller must release it.
func (c *Cache) Hold(key Key) *Entry {
	c.mu.Lock()
	e := c.recent[key]
	if e == nil {
		if c.recent == nil || c.size > generationSize {
			c.older, c.recent, c.size = c.recent, map[Key]*Entry{}, 0
		}
		if e = c.older[key]; e == nil {
			e = &Entry{key: key}
		}
		c.recent[key] = e
		c.size += e.size
	}
	c.mu.Unlock()
	e.held.Lock()
	return e
}

// Release gives an entry back.
func (c *Cache) Release(e *Entry) {
	defer e.held.Unlock()
	if e.Readings == nil {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.recent[e.key] == e {
			delete(c.recent, e.key)
		}
	}
}

// IsWorthKeeping reports whether an entry should be given a checkpoint that has some new events. A period that has
// ended is seldom rated again.
func (e *Entry) IsWorthKeeping(events int, isOpen bool) bool {
	return events >= SaveEvery || events >= minEvents && isOpen || events > 0 && e.Readings != nil
}

// Put gives a held entry a checkpoint that has some events which its last one lacked.
func (c *Cache) Put(e *Entry, checkpoint Checkpoint, events int) {
	size := checkpoint.Size() + entrySize
	c.mu.Lock()
	defer c.mu.Unlock()
	c.size += size - e.size
	e.Checkpoint = checkpoint
	e.size = size
	e.unsaved += events
	// Readings that grow with their events are stored less and less often, so that storing them stays a small cost.
	if e.unsaved >= max(SaveEvery, size/4) {
		if c.unsaved == nil {
			c.unsaved = map[Key]Checkpoint{}
		}
		c.unsaved[e.key] = checkpoint
		e.unsaved = 0
	}
}

// TakeUnsaved returns the checkpoints that are worth storing, and forgets that they are.
func (c *Cache) TakeUnsaved() map[Key]Checkpoint {
	c.mu.Lock()
	defer c.mu.Unlock()
	unsaved := c.unsaved
	c.unsaved = nil
	return unsaved
}
