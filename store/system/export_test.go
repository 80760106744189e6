package system

import "time"

// SetMachineClock stands in for the machine: its clock shows wall when the process has run for uptime.
func (s *Service) SetMachineClock(wall time.Time, uptime time.Duration) {
	s.db.SetMachineClock(wall, uptime)
}
