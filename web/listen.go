package web

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"time"
)

// Limits on a connection. A request may take long: it can upload a usage file,
// download an export, or move a sandbox's clock by years.
const (
	headerTimeout   = 10 * time.Second
	readTimeout     = 10 * time.Minute
	writeTimeout    = 30 * time.Minute
	idleTimeout     = 2 * time.Minute
	shutdownTimeout = 20 * time.Second
	maxHeaderBytes  = 64 << 10
)

// Listener is an open port. Requests wait in its backlog until Serve is called.
type Listener struct {
	socket net.Listener
	url    url.URL
}

// Listen opens a port, runs work, and closes the port. Port 0 picks a free one.
func Listen(ctx context.Context, address string, work func(*Listener) error) (err error) {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return fmt.Errorf(
			"%q is not an address to listen on; write it like 127.0.0.1:8080, or :8080 for every interface", address)
	}
	socket, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return err
	}
	defer func() {
		if failure := socket.Close(); !errors.Is(failure, net.ErrClosed) { // Serve closes it too.
			err = errors.Join(err, failure)
		}
	}()
	_, port, err := net.SplitHostPort(socket.Addr().String())
	if err != nil {
		return fmt.Errorf("reading the port that was opened: %w", err)
	}
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "localhost"
	}
	return work(&Listener{socket: socket, url: url.URL{Scheme: "http", Host: net.JoinHostPort(host, port)}})
}

// URL returns the URL at which a browser on this machine reaches the port.
func (l *Listener) URL() *url.URL { return new(l.url) }

// Serve handles requests until the context ends, and then lets those in progress finish.
func (l *Listener) Serve(ctx context.Context, handler http.Handler) error {
	server := &http.Server{
		Handler: handler, ErrorLog: slog.NewLogLogger(slog.Default().Handler(), slog.LevelWarn),
		MaxHeaderBytes:    maxHeaderBytes,
		ReadHeaderTimeout: headerTimeout, ReadTimeout: readTimeout, WriteTimeout: writeTimeout, IdleTimeout: idleTimeout,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(l.socket) }()
	select {
	case err := <-failed:
		return fmt.Errorf("serving HTTP: %w", err)
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
	defer cancel()
	if err := server.Shutdown(grace); err != nil {
		slog.WarnContext(ctx, "cutting off the requests that are still running", "error", err)
		return server.Close()
	}
	return nil
}
