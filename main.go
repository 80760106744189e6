// Meterbook is a billing portal for metered and prepaid products.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"syscall"
	_ "time/tzdata" // Books name zones that the machine may not know.

	"github.com/alecthomas/kong"

	"meterbook/jobs"
	"meterbook/jobs/commands"
	"meterbook/jobs/notify"
	"meterbook/store"
	"meterbook/web"
)

type cli struct {
	Serve   serve            `cmd:"" help:"Run the portal, the API and the jobs."`
	Rate    commands.Rate    `cmd:"" help:"Price a usage file, without a database."`
	Import  commands.Import  `cmd:"" help:"Store a usage file for billing."`
	Book    commands.Book    `cmd:"" help:"See the sample price books, or check your own."`
	Key     commands.Key     `cmd:"" help:"Make API keys."`
	Verify  commands.Verify  `cmd:"" help:"Rate every bill again from its events, and add the ledger up again."`
	Version commands.Version `cmd:"" help:"Print the version."`

	ShowVersion kong.VersionFlag `name:"version" env:"-" hidden:""`
}

func main() {
	if len(os.Args) == 1 {
		os.Args = append(os.Args, "--help")
	}
	command := kong.Parse(&cli{}, kong.Name("meterbook"), kong.DefaultEnvars("METERBOOK"), kong.Vars{"version": commands.BuildVersion()},
		kong.Description("A billing portal for metered and prepaid products. Start with `meterbook demo`."),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}))
	if err := run(command); err != nil {
		fmt.Fprintln(os.Stderr, "meterbook:", err)
		os.Exit(1)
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

type serve struct {
	commands.Database
	Listen         string      `default:"127.0.0.1:8080" placeholder:"HOST:PORT" help:"Where to listen (default: ${default})."`
	Sandbox        string      `placeholder:"TIME" help:"Make a new database a sandbox, whose clock starts at TIME and moves only when told."`
	PublicURL      web.Origin  `placeholder:"URL" help:"The address that users see, like https://billing.example.com (default: from --listen)."`
	TrustedProxies web.Proxies `placeholder:"IP,CIDR" help:"The proxies whose X-Forwarded-For is believed."`
	SMTP           string      `placeholder:"URL" help:"Send e-mail through smtp://user:password@host:587, smtps://… or smtp+plain://…."`
	MailFrom       string      `placeholder:"ADDRESS" help:"The sender of e-mail, like \"Billing <billing@example.com>\"."`
}

func (c *serve) Run(ctx context.Context, console *commands.Console) (err error) {
	sandbox, err := commands.SandboxStart(c.Sandbox)
	if err != nil {
		return err
	}
	// First, so that a port in use leaves no database behind.
	listener, err := web.Listen(ctx, c.Listen)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, listener.Close()) }()
	return c.With(ctx, store.Options{Create: true}, func(s *store.Store) error {
		site := web.Config{Store: s, PublicURL: cmp.Or(c.PublicURL.URL, listener.URL()), TrustedProxies: c.TrustedProxies}
		if c.SMTP == "" {
			slog.WarnContext(ctx, "no e-mail will be sent, so notices appear only in the portal; set --smtp and --mail-from")
		} else if site.Mailer, err = notify.NewMailer(s, notify.MailConfig{URL: c.SMTP, From: c.MailFrom, PublicURL: site.PublicURL}); err != nil {
			return err
		}
		if err := s.Serve(ctx, store.Serving{Sandbox: sandbox, Mail: site.Mailer != nil}); err != nil {
			return err
		}
		if err := commands.Announce(ctx, console, s, listener.URL(), site.PublicURL); err != nil {
			return err
		}
		site.Jobs = jobs.New(jobs.Config{Store: s, Mailer: site.Mailer})
		defer site.Jobs.Start(ctx)()
		return listener.Serve(ctx, web.New(site))
	})
}
