package storetest

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"sync/atomic"

	"github.com/jackc/pgx/v5"
)

// Cluster is a throw-away PostgreSQL server on loopback.
type Cluster struct {
	bin, dir  string
	port      int
	settings  string
	databases atomic.Int64
}

var errNoPostgres = errors.New("PostgreSQL is not installed")

// StartCluster starts a server. One that is not durable skips waiting for the disk.
func StartCluster(ctx context.Context, durable bool) (*Cluster, error) {
	initdb, err := exec.LookPath("initdb")
	if debian, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb"); len(debian) > 0 {
		initdb = debian[len(debian)-1]
	} else if err != nil {
		return nil, errNoPostgres
	}
	c := &Cluster{bin: filepath.Dir(initdb)}
	if c.port, err = freePort(ctx); err != nil {
		return nil, err
	}
	if c.dir, err = os.MkdirTemp("", "meterbook-postgres"); err != nil {
		return nil, err
	}
	c.settings = fmt.Sprintf("-p %d -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c max_connections=300",
		c.port)
	if !durable {
		c.settings += " -c fsync=off -c full_page_writes=off -c wal_level=minimal -c max_wal_senders=0" +
			" -c autovacuum=off -c shared_buffers=32MB"
	}
	if os.Geteuid() == 0 {
		owner, err := user.Lookup("postgres")
		if err != nil {
			return nil, err
		}
		uid, _ := strconv.Atoi(owner.Uid) // It is a number wherever there is a root.
		if err := os.Chown(c.dir, uid, -1); err != nil {
			return nil, err
		}
	}
	if err := c.run(ctx, "initdb", "--auth=trust", "--username=meterbook", "--no-sync", "--encoding=UTF8",
		"--locale=C"); err != nil {
		return nil, err
	}
	return c, c.Start(ctx)
}

// run runs one of the server's programs, which refuse to run as root.
func (c *Cluster) run(ctx context.Context, program string, args ...string) error {
	args = append([]string{filepath.Join(c.bin, program), "-D", filepath.Join(c.dir, "data")}, args...)
	if os.Geteuid() == 0 {
		args = append([]string{"runuser", "-u", "postgres", "--"}, args...)
	}
	command := exec.CommandContext(ctx, args[0], args[1:]...)
	command.Dir = c.dir
	if output, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", program, err, output)
	}
	return nil
}

// Start starts the server after Halt.
func (c *Cluster) Start(ctx context.Context) error {
	return c.run(ctx, "pg_ctl", "start", "--wait", "--log", filepath.Join(c.dir, "log"), "-o", c.settings)
}

// Halt stops the server abruptly, and keeps its data.
func (c *Cluster) Halt(ctx context.Context) error {
	return c.run(ctx, "pg_ctl", "stop", "--wait", "--mode=immediate")
}

// Remove stops the server and deletes its data.
func (c *Cluster) Remove(ctx context.Context) error {
	return errors.Join(c.Halt(ctx), os.RemoveAll(c.dir))
}

// NewDatabase returns the URL of an empty database.
func (c *Cluster) NewDatabase(ctx context.Context) (string, error) {
	return c.copyDatabase(ctx, "template1")
}

func (c *Cluster) copyDatabase(ctx context.Context, template string) (string, error) {
	url := func(name string) string {
		return fmt.Sprintf("postgres://meterbook@127.0.0.1:%d/%s?sslmode=disable", c.port, name)
	}
	conn, err := pgx.Connect(ctx, url("postgres"))
	if err != nil {
		return "", err
	}
	name := fmt.Sprint("test", c.databases.Add(1))
	create := "CREATE DATABASE " + name + " TEMPLATE " + template
	// From version 15 on, the quicker way to copy has to be asked for.
	if conn.PgConn().ParameterStatus("server_version") >= "15" {
		create += " STRATEGY FILE_COPY"
	}
	_, err = conn.Exec(ctx, create)
	return url(name), errors.Join(err, conn.Close(ctx))
}

// freePort returns a loopback port that nothing listens on.
func freePort(ctx context.Context) (int, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	number, err := strconv.Atoi(port)
	return number, errors.Join(err, listener.Close())
}
