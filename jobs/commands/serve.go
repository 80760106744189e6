package commands

import (
	"context"
	"fmt"
	"net/url"
	"time"

	"meterbook/billing/calendar"
	"meterbook/store"
)

// SandboxStart parses --sandbox. An empty flag gives the zero time.
func SandboxStart(flag string) (time.Time, error) { return timeFlag("--sandbox", flag, time.UTC) }

func timeFlag(name, text string, zone *time.Location) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	t, err := calendar.ParseTime(text, zone)
	if err != nil {
		return t, fmt.Errorf("%s: %w", name, err)
	}
	return t, nil
}

// Announce prints a server's URL and, while it has no admin, the link that creates one.
func Announce(ctx context.Context, console *Console, s *store.Store, local, public *url.URL) error {
	status, err := s.Status(ctx)
	if err != nil {
		return fmt.Errorf("reading the server's status: %w", err)
	}
	token, err := s.SetupLink(ctx)
	if err != nil {
		return fmt.Errorf("creating the setup link: %w", err)
	}
	if *local == *public {
		console.printf("Meterbook is at %s", public)
	} else {
		console.printf("Meterbook is at %s and listens on %s", public, local)
	}
	if status.Sandbox {
		console.printf("This is a sandbox, and its clock is at %s", status.Now.UTC().Format(time.RFC3339))
	}
	if token != "" {
		console.printf("Create the first admin with this link, which works once:\n  %s",
			public.JoinPath("setup", string(token)))
	}
	return console.Err()
}
