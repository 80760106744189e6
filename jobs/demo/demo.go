// Package demo seeds a sandbox from story.yaml, by running the real operations and jobs.
package demo

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"slices"
	"time"

	"github.com/goccy/go-yaml"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/draft"
	"meterbook/billing/money"
	"meterbook/jobs"
	"meterbook/store"
	"meterbook/store/accounting"
	"meterbook/store/system"
	"meterbook/views/auth"
)

//go:embed story.yaml
var storyFile []byte

const days = 60

type story struct {
	Password  string
	Admin     billing.Email
	Seller    billing.Seller
	Products  []string
	Drafts    map[billing.ProductID]draft.Edits
	Usage     map[string][]pattern
	Customers []customer
}

type customer struct {
	ID       billing.AccountID
	Name     string
	Currency money.Currency
	Language billing.Language
	Address  string
	TaxID    string `yaml:"tax_id"`
	Steps    []step
}

func emailOf(id billing.AccountID) billing.Email { return billing.Email(id) + "@example.com" }

// Demo is a seeded sandbox.
type Demo struct {
	SignIns []auth.Hint
	// Traffic sends the usage of the hours that have passed, so that bills go on when the clock is moved.
	Traffic func(context.Context) (store.Done, error)
}

// Seed makes a new database a sandbox, and simulates the 60 days up to now in it.
func Seed(ctx context.Context, s *store.Store, now time.Time, progress func(percent int)) (Demo, error) {
	var st story
	if err := yaml.UnmarshalWithOptions(storyFile, &st, yaml.Strict()); err != nil {
		return Demo{}, fmt.Errorf("parsing story.yaml: %w", err)
	}
	p := &seeder{store: s, story: st}
	staff := store.As(ctx, store.Actor{Name: string(st.Admin)})
	if err := p.setUp(staff, now); err != nil {
		return Demo{}, fmt.Errorf("setting up products and customers: %w", err)
	}
	runner := jobs.New(jobs.Config{Store: s, Traffic: p.traffic.send, Replay: true})
	for day := range days {
		if err := runner.Advance(ctx, p.morning(day)); err != nil {
			return Demo{}, fmt.Errorf("advancing to day %d: %w", day, err)
		}
		for _, c := range st.Customers {
			if err := p.runDay(staff, c, day); err != nil {
				return Demo{}, fmt.Errorf("%s on day %d: %w", c.ID, day, err)
			}
		}
		progress(100 * (day + 1) / days)
	}
	for product, edits := range st.Drafts {
		if err := p.reprice(staff, product, edits); err != nil {
			return Demo{}, fmt.Errorf("the draft of %s: %w", product, err)
		}
	}
	return Demo{SignIns: p.signIns, Traffic: p.traffic.send}, runner.Advance(ctx, now.Truncate(time.Minute))
}

type seeder struct {
	store   *store.Store
	story   story
	start   time.Time
	traffic *traffic
	signIns []auth.Hint
}

// morning returns the time at which the customers act on a day.
func (p *seeder) morning(day int) time.Time { return p.start.AddDate(0, 0, day).Add(10 * time.Hour) }

func (p *seeder) setUp(ctx context.Context, now time.Time) (err error) {
	books := make([]*book.Book, len(p.story.Products))
	for i, name := range p.story.Products {
		if books[i], err = book.Sample(name); err != nil {
			return err
		}
	}
	p.start = calendar.Day.At(now, books[0].Zone).Start.AddDate(0, 0, -days)
	p.traffic = &traffic{store: p.store, start: p.start, patterns: map[billing.ResourceID][]pattern{}}
	if err := p.store.RegisterServer(ctx, system.ServerConfig{Sandbox: p.start}); err != nil {
		return err
	}
	if err := p.store.SetSeller(ctx, p.story.Seller); err != nil {
		return err
	}
	for _, b := range books {
		if _, err := p.store.Publish(ctx, b, time.Time{}); err != nil {
			return err
		}
	}
	for _, c := range p.story.Customers {
		email := emailOf(c.ID)
		account := accounting.NewAccount{ID: c.ID, Name: c.Name, Email: email, Currency: c.Currency, Language: c.Language}
		if _, err := p.store.CreateAccount(ctx, account); err != nil {
			return err
		}
		if _, err := p.store.EditAccount(ctx, c.ID, func(a *billing.Account) {
			a.Address = c.Address
			a.TaxID = c.TaxID
		}); err != nil {
			return err
		}
		if err := p.addUser(ctx, billing.User{Account: c.ID, Email: email, Role: billing.Owner}); err != nil {
			return err
		}
	}
	return p.addUser(ctx, billing.User{Email: p.story.Admin, Role: billing.Owner})
}

func (p *seeder) addUser(ctx context.Context, u billing.User) error {
	p.signIns = append(p.signIns, auth.Hint{
		Email: string(u.Email), Password: p.story.Password, About: "demo." + cmp.Or(string(u.Account), "admin"),
	})
	_, err := p.store.AddUser(ctx, u, p.story.Password)
	return err
}

func (p *seeder) runDay(ctx context.Context, c customer, day int) error {
	for _, s := range slices.DeleteFunc(slices.Clone(c.Steps), func(s step) bool { return s.Day != day }) {
		if err := p.runStep(ctx, c.ID, s); err != nil {
			return err
		}
	}
	return nil
}

// reprice leaves a draft with other prices, ready to be published.
func (p *seeder) reprice(ctx context.Context, product billing.ProductID, edits draft.Edits) error {
	live, err := p.store.Draft(ctx, product)
	if err != nil {
		return err
	}
	b, err := draft.Apply(live.Book, draft.Prices, edits)
	if err == nil {
		b, err = draft.UpdateExamples(b, draft.Misses(b))
	}
	if err != nil {
		return err
	}
	return p.store.SaveDraft(ctx, b, draft.RevisionOf(live.Book))
}
