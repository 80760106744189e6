// Package demo seeds a sandbox from story.yaml, by running the real operations and jobs.
package demo

import (
	"context"
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/tax"
	"meterbook/jobs"
	"meterbook/store"
	"meterbook/store/system"
	"meterbook/views/auth"
)

// Demo is a seeded sandbox.
type Demo struct {
	SignIns []auth.Hint
	// Traffic sends the usage of the hours that have passed, so that bills go on when the clock is moved.
	Traffic func(context.Context) (store.Done, error)
}

// Seed makes a new database a sandbox, and simulates the three months up to now in it.
func Seed(ctx context.Context, s *store.Store, now time.Time, progress func(percent int)) (Demo, error) {
	st, err := readStory()
	if err != nil {
		return Demo{}, err
	}
	zone, err := time.LoadLocation(st.Timezone)
	if err != nil {
		return Demo{}, fmt.Errorf("loading the story's time zone: %w", err)
	}
	days := st.days()
	p := &seeder{store: s, story: st, today: calendar.Day.At(now, zone).Start, now: now.Truncate(time.Minute)}
	p.traffic = &traffic{store: s, start: p.today.AddDate(0, 0, -days), patterns: map[billing.ResourceID][]pattern{}}
	staff := store.As(ctx, store.Actor{Name: string(st.Admin)})
	if err := p.setUp(staff); err != nil {
		return Demo{}, fmt.Errorf("setting up the business: %w", err)
	}
	runner := jobs.New(jobs.Config{Store: s, Traffic: p.traffic.send, Replay: true})
	for ago := days; ago >= 0; ago-- {
		if err := runner.Advance(ctx, p.timeOf(ago)); err != nil {
			return Demo{}, fmt.Errorf("advancing to %d days ago: %w", ago, err)
		}
		if err := p.runDay(staff, ago); err != nil {
			return Demo{}, fmt.Errorf("%d days ago: %w", ago, err)
		}
		progress(100 * (days - ago) / days)
	}
	// The replay has left out the checks that announce a stop.
	return Demo{SignIns: st.signIns(), Traffic: p.traffic.send}, jobs.New(jobs.Config{Store: s}).RunDue(ctx)
}

type seeder struct {
	store   *store.Store
	story   story
	today   time.Time // Its midnight.
	now     time.Time
	traffic *traffic
}

// timeOf returns when the steps of some days ago happen.
func (p *seeder) timeOf(ago int) time.Time {
	if ago == 0 {
		return p.now
	}
	return p.today.AddDate(0, 0, -ago).Add(10 * time.Hour)
}

func (p *seeder) setUp(ctx context.Context) error {
	if err := p.store.RegisterServer(ctx, system.ServerConfig{Sandbox: p.traffic.start}); err != nil {
		return err
	}
	if err := p.store.SetSeller(ctx, p.story.Seller); err != nil {
		return err
	}
	rules := func(tax.Rules) (tax.Rules, error) { return p.story.TaxRules, nil }
	if _, err := p.store.EditTaxRules(ctx, rules); err != nil {
		return err
	}
	for i, product := range p.story.Products {
		if err := p.publish(ctx, product, i+1); err != nil {
			return fmt.Errorf("publishing %s: %w", product.Sample, err)
		}
	}
	for _, c := range p.story.Coupons {
		if _, err := p.store.CreateCoupon(ctx, c); err != nil {
			return err
		}
	}
	_, err := p.store.AddUser(ctx, billing.User{Email: p.story.Admin, Role: billing.Owner}, p.story.Password)
	return err
}

func (p *seeder) runDay(ctx context.Context, ago int) error {
	for _, change := range p.story.PriceChanges {
		if change.Ago != ago {
			continue
		}
		if err := p.changePrices(ctx, change); err != nil {
			return fmt.Errorf("changing the prices of %s: %w", change.Product, err)
		}
	}
	for _, c := range p.story.Customers {
		if c.joined() == ago {
			if err := p.addCustomer(ctx, c); err != nil {
				return fmt.Errorf("adding %s: %w", c.ID, err)
			}
		}
		for i, s := range c.Steps {
			if s.Ago != ago {
				continue
			}
			if err := p.runStep(ctx, c, s); err != nil {
				return fmt.Errorf("step %d of %s: %w", i+1, c.ID, err)
			}
		}
	}
	return nil
}
