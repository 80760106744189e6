package metering

import (
	"sync/atomic"
)

// Ingested counts the events that this process has accepted, found to be duplicates, and rejected.
func (s *Service) Ingested() (accepted, duplicates, refused int64) {
	return s.counters.accepted.Load(), s.counters.duplicates.Load(), s.counters.refused.Load()
}

type ingestCounters struct{ accepted, duplicates, refused atomic.Int64 }

func (c *ingestCounters) add(outcomes []Outcome) {
	for _, o := range outcomes {
		switch {
		case o.Err != nil:
			c.refused.Add(1)
		case o.Duplicate:
			c.duplicates.Add(1)
		default:
			c.accepted.Add(1)
		}
	}
}
