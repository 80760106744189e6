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
	headerTime     = 10 * time.Second
	requestTime    = 10 * time.Minute
	answerTime     = 30 * time.Minute
	idleTime       = 2 * time.Minute
	shutdownTime   = 20 * time.Second
	maxHeaderBytes = 64 << 10
)

// Listener is a port that has been taken. Requests wait in its queue until Serve.
type Listener struct {
	socket net.Listener
	url    url.URL
}

// Listen holds a port while work runs. Port 0 takes any that is free.
func Listen(ctx context.Context, address string, work func(*Listener) error) (err error) {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return fmt.Errorf("%q is not an address to listen on; write it like 127.0.0.1:8080, or :8080 for every interface", address)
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
		return err
	}
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "localhost"
	}
	return work(&Listener{socket: socket, url: url.URL{Scheme: "http", Host: net.JoinHostPort(host, port)}})
}

// URL is how a browser on this machine reaches the port.
func (l *Listener) URL() *url.URL { return new(l.url) }

// Serve answers requests until the context ends, and then lets those that have begun finish.
func (l *Listener) Serve(ctx context.Context, handler http.Handler) error {
	server := &http.Server{
		Handler: handler, ErrorLog: slog.NewLogLogger(slog.Default().Handler(), slog.LevelWarn), MaxHeaderBytes: maxHeaderBytes,
		ReadHeaderTimeout: headerTime, ReadTimeout: requestTime, WriteTimeout: answerTime, IdleTimeout: idleTime,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(l.socket) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTime)
	defer cancel()
	if err := server.Shutdown(grace); err != nil {
		slog.WarnContext(ctx, "cutting off the requests that are still running", "error", err)
		return server.Close()
	}
	return nil
}
