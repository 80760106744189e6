// Package jobs runs the scheduled work. Cron only wakes a job: the database says
// what is due, so a late, missed or repeated run does no harm.
package jobs

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"slices"
	"sync"
	"time"

	"github.com/robfig/cron/v3"

	"meterbook/jobs/backup"
	"meterbook/jobs/notify"
	"meterbook/jobs/pay"
	"meterbook/store"
	"meterbook/store/metering"
)

// Name names a job in logs and in the console.
type Name string

type job struct {
	name  Name
	every time.Duration
	traits
	run func(context.Context) (store.Done, error)
}

type traits struct {
	// clocked jobs follow the billing clock, so a sandbox runs them whenever it advances.
	clocked bool
	// overlaps lets a run begin while another waits for an unreachable host.
	overlaps bool
}

var (
	realTime = traits{}
	clocked  = traits{clocked: true}
	outbound = traits{clocked: true, overlaps: true}
)

// Config holds the jobs' dependencies.
type Config struct {
	Store  *store.Store
	Mailer *notify.Mailer // Nil without SMTP.
	// StripeURL is the base URL of Stripe's API. Without it, as in most tests, nothing can reach Stripe.
	StripeURL string

	// PublicURL is where links in chat messages lead.
	PublicURL *url.URL

	// Replay leaves out the checks of live usage, for a history that nobody was there to be warned in.
	Replay bool

	// These may be nil too.
	Backups   *backup.Schedule
	Retention *metering.Retention
	Ran       func(name Name, failed bool) // Called after each run.
	// Traffic generates usage before settlement runs. Only a demo has it.
	Traffic func(context.Context) (store.Done, error)
}

// Runner holds the jobs, in the order in which they run when several are due.
type Runner struct {
	Stripe   *pay.Stripe
	Webhooks *notify.Webhooks
	Chat     *notify.Chat

	store *store.Store
	jobs  []job
	ran   func(Name, bool)
	busy  map[Name]*sync.RWMutex // So that "run now" never overlaps the schedule.
}

// New returns a runner with the jobs that the configuration enables.
func New(c Config) *Runner {
	stripe := pay.New(c.Store, c.StripeURL)
	r := &Runner{Stripe: stripe, store: c.Store, ran: c.Ran, jobs: []job{
		{"settle", 5 * time.Second, clocked, c.Store.Settle},
		{"rerate", 2 * time.Second, clocked, c.Store.Rerate},
		{"review", 5 * time.Second, clocked, c.Store.RunDunning},
	}}
	if !c.Replay {
		r.jobs = append(r.jobs, job{"usage", 2 * time.Second, clocked, c.Store.CheckUsage})
	}
	r.jobs = append(r.jobs, []job{
		{"invoice", time.Minute, clocked, c.Store.IssueInvoices},
		{"payments", 5 * time.Second, clocked, stripe.Check},
		{"reconcile", 5 * time.Minute, realTime, stripe.Reconcile},
		{"sweep", time.Hour, realTime, c.Store.DeleteExpiredTokens},
		{"verify", 2 * time.Second, realTime, c.Store.RunRequestedVerification},
	}...)
	r.Webhooks = &notify.Webhooks{Store: c.Store}
	r.Chat = &notify.Chat{Store: c.Store, PublicURL: c.PublicURL}
	r.jobs = append(r.jobs, job{"webhooks", 2 * time.Second, outbound, r.Webhooks.Deliver},
		job{"prune", time.Hour, realTime, c.Store.PruneWebhooks})
	if c.PublicURL != nil {
		r.jobs = append(r.jobs, job{"chat", 5 * time.Second, outbound, r.Chat.Deliver})
	}
	if c.Traffic != nil {
		r.jobs = slices.Insert(r.jobs, 0, job{"traffic", time.Minute, clocked, c.Traffic})
	}
	if c.Mailer != nil {
		r.jobs = append(r.jobs, job{"mail", 5 * time.Second, clocked, c.Mailer.Deliver},
			job{"links", 2 * time.Second, realTime, c.Mailer.DeliverLinks})
	}
	if c.Backups != nil {
		r.jobs = append(r.jobs, job{"backup", time.Minute, realTime, c.Backups.Run})
	}
	if c.Retention != nil {
		r.jobs = append(r.jobs, job{"archive", time.Hour, realTime, func(ctx context.Context) (store.Done, error) {
			return c.Store.Archive(ctx, *c.Retention)
		}})
	}
	r.busy = map[Name]*sync.RWMutex{}
	for _, j := range r.jobs {
		r.busy[j.name] = new(sync.RWMutex)
	}
	return r
}

// Start runs the jobs on their schedule. The returned function stops them, and waits for those that are running.
func (r *Runner) Start(ctx context.Context) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	log := cron.PrintfLogger(slog.NewLogLogger(slog.Default().Handler(), slog.LevelError))
	schedule := cron.New(cron.WithLocation(time.UTC))
	for _, j := range r.jobs {
		// In this order: a panic that passed through SkipIfStillRunning would skip the job for ever.
		chain := cron.NewChain(cron.SkipIfStillRunning(log), cron.Recover(log))
		if j.overlaps {
			chain = cron.NewChain(cron.Recover(log))
		}
		schedule.Schedule(cron.Every(j.every), chain.Then(cron.FuncJob(func() {
			if err := r.run(ctx, j); err != nil && !errors.Is(err, context.Canceled) {
				slog.ErrorContext(ctx, "a job failed", "job", j.name, "error", err)
			}
		})))
	}
	schedule.Start()
	var watcher sync.WaitGroup
	watcher.Go(func() { keepOnTime(ctx, schedule, time.Tick(scheduleCheckInterval)) })
	return func() {
		cancel()
		watcher.Wait()
		<-schedule.Stop().Done()
	}
}

// RunDue runs each job that follows the billing clock, once.
func (r *Runner) RunDue(ctx context.Context) error {
	for _, j := range r.jobs {
		if !j.clocked {
			continue
		}
		if err := r.run(ctx, j); err != nil {
			return fmt.Errorf("%s: %w", j.name, err)
		}
	}
	return nil
}

// Advance moves a sandbox's clock, and runs all the work that falls due on the way, each at its own time.
func (r *Runner) Advance(ctx context.Context, to time.Time) error {
	return r.store.AdvanceClock(ctx, to, r.RunDue)
}
