package scenario

import (
	"strings"
	"time"
)

// OneDay is 24 hours.
const OneDay = 24 * time.Hour

// At completes a time like "04-16 00:30" to 2026 in Shanghai, where the books' days are.
func At(text string) string {
	return "2026-" + strings.Replace((text + " 00:00")[:11], " ", "T", 1) + ":00+08:00"
}

// Local formats a time as At takes it.
func Local(t time.Time) string { return t.In(time.FixedZone("", 8*3600)).Format("01-02 15:04") }
