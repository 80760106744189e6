package importer

import (
	"context"
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/store"
)

// Rating keeps a tally for each resource in each period, and every level. Past
// these limits the estimate is given up, so that the import stays small.
const (
	maxTallies = 5000
	maxLevels  = 200_000
)

// estimate prices the new rows on their resources' present plans.
type estimate struct {
	store   *store.Store
	catalog *catalog.Catalog
	request Request

	resources map[billing.ResourceID]billing.Resource // One that is still to be created has no CreatedAt.
	groups    map[groupKey]*group                     // Nil once it is given up.
	tallies   map[tallyKey]bool
	levels    int
}

type tallyKey struct {
	resource billing.ResourceID
	period   int64
}

// A group is what is rated together.
type groupKey struct {
	account billing.AccountID
	edition *catalog.Edition
}

type group struct {
	run     *rating.Run
	members map[billing.ResourceID]bool
}

func newEstimate(s *store.Store, c *catalog.Catalog, r Request) *estimate {
	return &estimate{
		store: s, catalog: c, request: r,
		resources: map[billing.ResourceID]billing.Resource{}, groups: map[groupKey]*group{}, tallies: map[tallyKey]bool{},
	}
}

// add takes an event that the store has checked.
func (e *estimate) add(ctx context.Context, event billing.Event) error {
	if len(e.tallies) > maxTallies || e.levels > maxLevels {
		e.groups = nil
		return nil
	}
	edition := e.catalog.At(e.request.Product, event.Time)
	r, err := e.resource(ctx, event.Subject, edition)
	if err != nil {
		return err
	}
	u, err := rating.Read(edition.Book, event)
	if err != nil {
		return err
	}
	if e.tallies[tallyKey{r.ID, edition.Period(u.Time).Start.Unix()}] = true; u.Kind.SetsLevel() {
		e.levels++
	}
	key := groupKey{r.Account, edition}
	if e.groups[key] == nil {
		e.groups[key] = &group{run: rating.NewRun(edition.Book), members: map[billing.ResourceID]bool{}}
	}
	e.groups[key].members[r.ID] = true
	e.groups[key].run.Add(rated(r, calendar.Period{}), u)
	return nil
}

func (e *estimate) resource(ctx context.Context, id billing.ResourceID, edition *catalog.Edition) (billing.Resource, error) {
	if r, known := e.resources[id]; known {
		return r, nil
	}
	stored, err := e.store.Resource(ctx, id)
	r := stored.Resource
	if billing.CodeOf(err) == billing.NotFound {
		plan, _ := edition.ChoosePlan("") // Every book has both defaults.
		region, _ := edition.ChooseRegion("")
		r, err = billing.Resource{ID: id, Account: e.request.Account, Plan: plan.ID, Region: region.ID}, nil
	}
	e.resources[id] = r
	return r, err
}

func rated(r billing.Resource, span calendar.Period) rating.Resource {
	history := billing.History{{From: calendar.Later(r.CreatedAt, span.Start), Plan: r.Plan, State: billing.Active}}
	return rating.Resource{ID: r.ID, Region: r.Region, History: history}
}

// total leaves out what the resources that exist would cost without any usage.
func (e *estimate) total() (cost money.Amount, known bool) {
	for key, g := range e.groups {
		var all, existing []rating.Resource
		span := g.run.Span()
		for _, id := range slices.Sorted(maps.Keys(g.members)) {
			r := e.resources[id]
			if all = append(all, rated(r, span)); !r.CreatedAt.IsZero() {
				existing = append(existing, rated(r, span))
			}
		}
		with, ok := sum(g.run, span, all)
		without, idleOK := sum(rating.NewRun(key.edition.Book), span, existing)
		var err error
		if cost, err = money.Sum(cost, with, -without); err != nil || !ok || !idleOK {
			return 0, false
		}
	}
	return cost, e.groups != nil
}

// sum reports false for usage that has no price, which settlement will explain.
func sum(run *rating.Run, span calendar.Period, resources []rating.Resource) (total money.Amount, ok bool) {
	statements, err := run.Close(span, resources, billing.Terms{})
	for i := 0; i < len(statements) && err == nil; i++ {
		total, err = money.Sum(total, statements[i].Total)
	}
	return total, err == nil
}
