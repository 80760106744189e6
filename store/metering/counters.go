package metering

import (
	"sync/atomic"
)

// Ingested counts what became of the events that this process was sent.
func (s *Service) Ingested() (accepted, duplicates, refused int64) {
	return s.ingested.accepted.Load(), s.ingested.duplicates.Load(), s.ingested.refused.Load()
}

type ingested struct{ accepted, duplicates, refused atomic.Int64 }

func (in *ingested) add(outcomes []Outcome) {
	for _, o := range outcomes {
		switch {
		case o.Err != nil:
			in.refused.Add(1)
		case o.Duplicate:
			in.duplicates.Add(1)
		default:
			in.accepted.Add(1)
		}
	}
}
