package notation

import (
	"testing"
	"time"
)

func FuzzTimestamp(f *testing.F) {
	for _, seed := range []string{
		"[01/Apr/2026:09:30:00 +0200]", "Wed Apr  1 09:30:00 UTC 2026", "1.7750502e+09", "2026-04-01 09:30 Asia/Tokyo", "9:30 PM",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if s, ok := ReadTimeOfDay(text); ok && (s.Clock < 0 || s.Clock >= 24*time.Hour+time.Second) {
			t.Fatalf("%q is %v into a day", text, s.Clock)
		}
		s, err := ReadTimestamp(text)
		if err != nil || s.Day.Year() < 1000 || s.Day.Year() > 9000 {
			return
		}
		if again, err := ReadTimestamp(s.String()); err != nil || !again.Day.IsZero() && !again.In(time.UTC).Equal(s.In(time.UTC)) {
			t.Fatalf("%q is %v, which reads back as %v, %v", text, s, again, err)
		}
	})
}

func FuzzHeader(f *testing.F) {
	for _, seed := range []string{"Created (UTC+8)", "time [Europe/Paris]", "Size (GiB)", "took_ms", "存储（Byte）"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, title string) {
		if zone, unclear := TitleZone(title); zone != nil && unclear != "" {
			t.Fatalf("%q is both in %v and unclear", title, zone)
		}
		units := UnitsOf(title)
		for _, u := range units {
			if _, differs := u.Differs(units); differs || u.Name == "" {
				t.Fatalf("%q has the unit %v, which differs from itself", title, u)
			}
		}
	})
}
