package commands

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"time"
)

// Ready asks a server on this machine whether it is ready, for a container that has no curl.
type Ready struct {
	Listen string `default:"127.0.0.1:8080" placeholder:"HOST:PORT" help:"Where the server listens (default: ${default})."`
}

const readyTimeout = 5 * time.Second

// Run fails unless /readyz answers 200.
func (c *Ready) Run(ctx context.Context, console *Console) error {
	host, port, err := net.SplitHostPort(c.Listen)
	if err != nil {
		return fmt.Errorf("--listen: %w", err)
	}
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+net.JoinHostPort(host, port)+"/readyz", nil)
	if err != nil {
		return fmt.Errorf("--listen: %w", err)
	}
	// A transport of its own ignores the environment's proxy.
	client := &http.Client{Transport: &http.Transport{}, Timeout: readyTimeout}
	response, err := client.Do(request)
	if err != nil {
		return fmt.Errorf("checking readiness: %w", err)
	}
	if response.StatusCode != http.StatusOK {
		return errors.Join(fmt.Errorf("the server is not ready: %s", response.Status), response.Body.Close())
	}
	console.printf("ok")
	return response.Body.Close()
}
