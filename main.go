// Meterbook is a billing portal for metered and prepaid products.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"os"
	"os/signal"
	"syscall"
	_ "time/tzdata" // Books name zones that the machine may not know.

	"github.com/alecthomas/kong"

	"meterbook/jobs"
	"meterbook/jobs/commands"
	"meterbook/jobs/demo"
	"meterbook/jobs/notify"
	"meterbook/jobs/pay"
	"meterbook/store"
	"meterbook/store/system"
	"meterbook/web"
	"meterbook/web/monitor"
)

// stripeURL is a variable so that a test's build can point it at a fake, with the linker's -X.
var stripeURL = pay.StripeURL

type cli struct {
	Demo            demoCommand              `cmd:"" help:"Try a temporary sandbox with nine products and three months of history."`
	Serve           serveCommand             `cmd:"" help:"Run the portal, the API and the jobs."`
	Rate            commands.Rate            `cmd:"" help:"Price a usage file, without a database."`
	Import          commands.Import          `cmd:"" help:"Import a usage file for billing."`
	ImportCustomers commands.ImportCustomers `cmd:"" help:"Import existing customers, with their balances and subscriptions."`
	Book            commands.Book            `cmd:"" help:"See the sample price books, or check your own."`
	Locales         commands.Locales         `cmd:"" help:"Export the built-in messages, or check your translations."`
	Key             commands.Key             `cmd:"" help:"Create API keys."`
	User            commands.User            `cmd:"" help:"Reset a password."`
	Secrets         commands.Secrets         `cmd:"" help:"Recover from a lost secret key."`
	Verify          commands.Verify          `cmd:"" help:"Recalculate every bill from its events, and reconcile the ledger."`
	Backup          commands.Backup          `cmd:"" help:"Back up a SQLite database, even while the server is running."`
	Restore         commands.Restore         `cmd:"" help:"Restore a SQLite database from a backup."`
	AfterRestore    commands.AfterRestore    `cmd:"" help:"Prepare a database that pg_restore, Litestream or a file copy has restored."`
	Copy            commands.Copy            `cmd:"" help:"Copy a SQLite database into an empty PostgreSQL one, and verify it."`
	Archive         commands.Archive         `cmd:"" help:"Move the usage of old, settled periods into compressed files."`
	Ready           commands.Ready           `cmd:"" help:"Check that the local server is ready."`
	Version         commands.Version         `cmd:"" help:"Print the version."`

	ShowVersion kong.VersionFlag `name:"version" env:"-" hidden:""`
}

func main() {
	if len(os.Args) == 1 {
		os.Args = append(os.Args, "--help")
	}
	if err := run(kong.Parse(&cli{}, parserOptions()...)); err != nil {
		fmt.Fprintln(os.Stderr, "meterbook:", err)
		os.Exit(1)
	}
}

func parserOptions() []kong.Option {
	return []kong.Option{
		kong.Name("meterbook"),
		kong.DefaultEnvars("METERBOOK"),
		kong.Vars{"version": commands.BuildVersion()},
		kong.Description("A billing portal for metered and prepaid products. Start with `meterbook demo`."),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
	}
}

func run(command *kong.Context) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // A second signal ends the process at once.
	console := commands.NewConsole(os.Stdout, os.Stderr)
	command.BindTo(ctx, (*context.Context)(nil))
	err := cmp.Or(command.Run(console), console.Err())
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted")
	}
	return err
}

type demoCommand struct {
	Listen string `default:"127.0.0.1:8080" placeholder:"HOST:PORT" help:"Where to listen (default: ${default})."`
	commands.Translations
	commands.Fonts
}

func (c *demoCommand) Run(ctx context.Context, console *commands.Console) error {
	if err := errors.Join(c.InstallLocales(ctx), c.InstallFonts()); err != nil {
		return err
	}
	return web.Listen(ctx, c.Listen, func(listener *web.Listener) error {
		return commands.WithDemo(ctx, console, listener.URL(), func(s *store.Store, d demo.Demo) error {
			site := web.Config{Store: s, PublicURL: listener.URL(), Hints: d.SignIns}
			site.Jobs = jobs.New(jobs.Config{
				Store: s, StripeURL: stripeURL, PublicURL: site.PublicURL, Traffic: d.Traffic,
			})
			stopJobs := site.Jobs.Start(ctx)
			defer stopJobs()
			return listener.Serve(ctx, web.New(site))
		})
	})
}

type serveCommand struct {
	commands.Database
	Listen         string      `default:"127.0.0.1:8080" placeholder:"HOST:PORT" help:"Where to listen (default: ${default})."`
	Sandbox        string      `placeholder:"TIME" help:"Create the database as a sandbox, whose clock starts at TIME and is advanced manually."`
	PublicURL      web.Origin  `placeholder:"URL" help:"The address that users see, like https://billing.example.com or https://example.com/billing (default: from --listen)."`
	TrustedProxies web.Proxies `placeholder:"IP,CIDR" help:"The proxies whose X-Forwarded-For header is trusted."`
	commands.Mail
	commands.Backups
	commands.Archives
	commands.Translations
	commands.Fonts
	MetricsListen string     `placeholder:"HOST:PORT" help:"Serve Prometheus metrics here, at /metrics."`
	LogFormat     string     `default:"text" enum:"text,json" help:"text or json."`
	LogLevel      slog.Level `default:"info" help:"debug (which logs every request), info, warn or error."`
}

func (c *serveCommand) Run(ctx context.Context, console *commands.Console) error {
	slog.SetDefault(monitor.NewLogger(os.Stderr, c.LogFormat == "json", c.LogLevel))
	sandbox, err := commands.SandboxStart(c.Sandbox)
	if err != nil {
		return err
	}
	if err := errors.Join(c.InstallLocales(ctx), c.InstallFonts()); err != nil {
		return err
	}
	// The port is opened first, so that one that is in use leaves no database behind.
	return web.Listen(ctx, c.Listen, func(listener *web.Listener) error {
		return c.With(ctx, store.Options{Create: true}, func(s *store.Store) error {
			site, err := c.configure(ctx, s, listener.URL())
			if err != nil {
				return err
			}
			return c.withMetrics(ctx, site.Metrics, func() error {
				config := system.ServerConfig{Sandbox: sandbox, Mail: site.Mailer != nil}
				if err := s.RegisterServer(ctx, config); err != nil {
					return err
				}
				if err := commands.Announce(ctx, console, s, listener.URL(), site.PublicURL); err != nil {
					return err
				}
				stopJobs := site.Jobs.Start(ctx)
				defer stopJobs()
				return listener.Serve(ctx, web.New(site))
			})
		})
	})
}

// configure builds the mailer, the jobs and the metrics that the flags ask for.
func (c *serveCommand) configure(ctx context.Context, s *store.Store, local *url.URL) (site web.Config, err error) {
	s.FindArchivesIn(c.ArchiveDir)
	site = web.Config{Store: s, PublicURL: cmp.Or(c.PublicURL.URL, local), TrustedProxies: c.TrustedProxies}
	if c.SMTP == "" {
		slog.WarnContext(ctx, "no e-mail will be sent, so notices appear only in the portal; set --smtp and --mail-from")
	} else if site.Mailer, err = notify.NewMailer(s, c.MailConfig(site.PublicURL)); err != nil {
		return site, err
	}
	work := jobs.Config{Store: s, StripeURL: stripeURL, Mailer: site.Mailer, PublicURL: site.PublicURL}
	if work.Backups, err = c.Schedule(s, c.Database); err != nil {
		return site, err
	}
	if work.Retention, err = c.Retention(); err != nil {
		return site, err
	}
	if c.MetricsListen != "" {
		site.Metrics = monitor.NewMetrics(s, work.Backups)
		work.Ran = site.Metrics.JobRan
	}
	site.Jobs = jobs.New(work)
	return site, nil
}

// withMetrics serves the metrics, if there are any, while work runs.
func (c *serveCommand) withMetrics(ctx context.Context, metrics *monitor.Metrics, work func() error) error {
	if metrics == nil {
		return work()
	}
	return web.Listen(ctx, c.MetricsListen, func(listener *web.Listener) error {
		slog.InfoContext(ctx, "serving metrics", "url", listener.URL().JoinPath("metrics").String())
		ctx, stop := context.WithCancel(ctx)
		served := make(chan error)
		go func() { served <- listener.Serve(ctx, metrics.Handler()) }()
		err := work()
		stop()
		return errors.Join(err, <-served)
	})
}
