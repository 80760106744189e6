package metering

import (
	"sync"

	"meterbook/store/internal/due"
)

// activity counts the events that this process has stored for each series, until someone takes the counts.
type activity struct {
	mu     sync.Mutex
	events map[due.Series]int
}

func (a *activity) add(outcomes []Outcome) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.events == nil {
		a.events = map[due.Series]int{}
	}
	for _, outcome := range outcomes {
		if outcome.series.Account != "" {
			a.events[outcome.series]++
		}
	}
}

// TakeActivity returns how many events each series has been sent since the last call.
func TakeActivity(s *Service) map[due.Series]int {
	s.activity.mu.Lock()
	defer s.activity.mu.Unlock()
	events := s.activity.events
	s.activity.events = nil
	return events
}
