package system

import "meterbook/billing"

// SetLanguages sets the languages that accounts and users may choose. By default they are the built-in ones.
func (s *Service) SetLanguages(languages []billing.Language) { s.db.SetLanguages(languages) }
