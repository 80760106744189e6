package importer

import (
	"context"
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/store"
	"meterbook/store/system"
)

// Rating keeps a tally for each resource and value in each period, keeps every level and sample, and visits every period up to the
// present. Beyond these limits the estimate is abandoned, so that the import stays small and quick.
const (
	maxTallies         = 5000
	maxLevels          = 200_000
	maxResourcePeriods = 200_000
)

// estimate prices the new rows on their resources' current plans or, for a resource that the import creates, on each
// version's default plan. A level, and the fee of such a resource, continue to the last period that has ended.
type estimate struct {
	store   *store.Store
	catalog *catalog.Catalog
	now     time.Time
	job     job

	members map[billing.ResourceID]*member
	groups  map[groupKey]*group // Nil once it is given up.
	tallies map[tallyKey]bool
	levels  int
	end     time.Time // Of the last row's period.
	isRough bool      // Some row's version uses billing months, whose other usage and real subscriptions are left out.
}

// member is a resource that has rows.
type member struct {
	billing.Resource           // One that is still to be created has no CreatedAt.
	first            time.Time // The start of its first row's period.
	history          billing.History
	stored           billing.History // Of one that exists, without the time that the import adds.
}

type tallyKey struct {
	resource billing.ResourceID
	period   int64
	value    *book.Value
}

// groupKey identifies the resources that are rated together: one account's, under one version of the price book.
type groupKey struct {
	account billing.AccountID
	edition *catalog.Edition
}

type group struct {
	run     *rating.Run
	members map[billing.ResourceID]bool
}

func newEstimate(s *store.Store, status system.Status, j job) *estimate {
	return &estimate{
		store: s, catalog: status.Catalog, now: status.Now, job: j,
		members: map[billing.ResourceID]*member{}, groups: map[groupKey]*group{}, tallies: map[tallyKey]bool{},
	}
}

// add adds an event that the store has validated, with the time that the store gave it.
func (e *estimate) add(ctx context.Context, event billing.Event) error {
	if len(e.tallies) > maxTallies || e.levels > maxLevels {
		e.groups = nil
		return nil
	}
	own := e.catalog.At(e.job.Product, event.Time)
	m, err := e.member(ctx, event.Subject)
	if err != nil {
		return err
	}
	period := own.Period(event.Time)
	if m.first.IsZero() || period.Start.Before(m.first) {
		e.setFirst(m, period.Start)
	}
	if moved, is := e.job.database.Earlier[m.ID]; is && moved.Phases[0].From.Before(m.history[0].From) {
		m.history = m.stored.After(moved.Phases...)
	}
	e.end = calendar.Later(e.end, period.End)
	e.isRough = e.isRough || own.UsesBillingMonths()
	for _, edition := range append([]*catalog.Edition{own}, e.catalog.Following(own)...) {
		g := e.group(groupKey{m.Account, edition})
		g.members[m.ID] = true
		if kind := edition.Event(event.Type); edition != own && (kind == nil || !kind.SetsLevel()) {
			continue
		}
		u, err := rating.Read(edition.Book, event)
		if err != nil {
			return err
		}
		e.count(m.ID, period, u)
		g.run.Add(m.rated(), u)
	}
	return nil
}

// count notes the memory that rating keeps for an event.
func (e *estimate) count(id billing.ResourceID, period calendar.Period, u rating.Usage) {
	key := tallyKey{resource: id, period: period.Start.Unix()}
	e.tallies[key] = true
	isKept := false
	for _, m := range u.Kind.Meters {
		isKept = isKept || m.IsLevel() || m.Aggregate == book.Percentile
		for _, d := range m.Dimensions {
			key.value = u.ValueIn(d)
			e.tallies[key] = true
		}
	}
	if isKept {
		e.levels++
	}
}

func (e *estimate) group(key groupKey) *group {
	if e.groups[key] == nil {
		e.groups[key] = &group{run: rating.NewRun(key.edition.Book), members: map[billing.ResourceID]bool{}}
	}
	return e.groups[key]
}

func (e *estimate) member(ctx context.Context, id billing.ResourceID) (*member, error) {
	if m, known := e.members[id]; known {
		return m, nil
	}
	stored, err := e.store.Resource(ctx, id)
	m := &member{Resource: stored.Resource}
	e.members[id] = m
	if billing.CodeOf(err) == billing.NotFound {
		m.Resource = billing.Resource{ID: id, Account: e.job.database.Owner(id)}
		return m, nil
	}
	m.history = billing.History{{From: m.CreatedAt, Plan: m.Plan, State: billing.Active}}
	if !m.ReleasedAt.IsZero() {
		m.history = append(m.history, billing.Phase{From: m.ReleasedAt, Plan: m.Plan, State: billing.Released})
	}
	m.stored = m.history
	return m, err
}

// setFirst records a member's earliest period so far, which decides the plans and region of one that is to be created.
func (e *estimate) setFirst(m *member, first time.Time) {
	m.first = first
	if m.CreatedAt.IsZero() {
		start := calendar.Earlier(first, e.now)
		m.history = e.catalog.DefaultHistory(e.job.Product, start, e.now)
		m.Region = e.catalog.DefaultRegion(e.job.Product, start, e.now).ID
	}
}

func (m *member) rated() rating.Resource {
	return rating.Resource{ID: m.ID, Region: m.Region, History: m.history}
}

// span returns the time that a group is rated for: from its first row, while its version is in effect.
func (e *estimate) span(edition *catalog.Edition, g *group) calendar.Period {
	span := calendar.Period{End: calendar.Later(e.end, edition.Period(e.now).Start)}
	for id := range g.members {
		span.Start = calendar.Soonest(span.Start, e.members[id].first)
	}
	return span.Overlap(e.catalog.Span(edition))
}

// total returns the estimated cost, less what the existing resources would cost without any usage.
func (e *estimate) total() (cost money.Amount, known bool) {
	room := int64(maxResourcePeriods)
	for key, g := range e.groups {
		var all, existing []rating.Resource
		for _, id := range slices.Sorted(maps.Keys(g.members)) {
			m := e.members[id]
			all = append(all, m.rated())
			if !m.CreatedAt.IsZero() {
				existing = append(existing, rating.Resource{ID: m.ID, Region: m.Region, History: m.stored})
			}
		}
		span := e.span(key.edition, g)
		room -= int64(len(all)) * int64(span.Length()/key.edition.Period(span.Start).Length())
		if room < 0 {
			return 0, false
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

// sum totals a run's bills. It reports false for usage that has no price, which settlement will explain.
func sum(run *rating.Run, span calendar.Period, resources []rating.Resource) (total money.Amount, ok bool) {
	statements, err := run.Close(span, resources, billing.AccountRates{})
	for i := 0; i < len(statements) && err == nil; i++ {
		total, err = money.Sum(total, statements[i].Total)
	}
	return total, err == nil
}
