package store

import "time"

// SetMachineClock stands in for the machine: its clock shows wall when the process has run for uptime.
func (s *Store) SetMachineClock(wall time.Time, uptime time.Duration) {
	s.clock.mu.Lock()
	defer s.clock.mu.Unlock()
	s.clock.source = func() (time.Time, time.Duration) { return wall.UTC(), uptime }
}
