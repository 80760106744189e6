package catalog

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
)

// Next returns the edition that publishing a book would add. A first version applies at once; a later one from the
// period that starts at effective, or by default from the next. Periods up to settledThrough keep their version, even
// if the clock has been put back.
func (c *Catalog) Next(b *book.Book, effective, now, settledThrough time.Time) (*Edition, error) {
	e := &Edition{Book: b, Version: c.NextVersion(b.Product), PublishedAt: now, Intake: rating.NewIntake(b)}
	if e.Version == 1 {
		return e, nil
	}
	var err error
	e.EffectiveAt, err = Effective(c.At(b.Product, now).Book, effective, calendar.Later(now, settledThrough))
	return e, err
}

// IsPublished reports whether a book is its product's latest version already, with the effective time if one is given.
func (c *Catalog) IsPublished(b *book.Book, effective time.Time) bool {
	latest := c.Latest(b.Product)
	return latest != nil && latest.Source == b.Source && (effective.IsZero() || effective.Equal(latest.EffectiveAt))
}

// NewLevelEvents returns the types of event that set a level under the next book, and did not under the old one.
func NewLevelEvents(old, next *book.Book) (types []billing.EventType) {
	for _, kind := range next.Events {
		if was := old.Event(kind.Type); kind.SetsLevel() && (was == nil || !was.SetsLevel()) {
			types = append(types, kind.Type)
		}
	}
	return types
}

// CheckStoredEvent returns a reason if a new version could not rate an event that is stored for a resource.
func (e *Edition) CheckStoredEvent(resource billing.ResourceID, event billing.Event) []billing.Reason {
	_, err := e.Intake.Read(event)
	if err == nil {
		return nil
	}
	return []billing.Reason{billing.Because(billing.StrandsData,
		"a stored %s event of %s could not be rated: %v", event.Type, resource, err).
		About(string(resource), billing.FieldOf(err), string(event.Type)).In("event")}
}

// LostLevelReason says that a new version would lose a resource's level of a meter. See LostLevel.
func LostLevelReason(resource billing.ResourceID, lost *book.Meter) billing.Reason {
	return billing.Because(billing.StrandsData,
		"%s holds a level of the meter %s, which the new price book would lose; keep that meter with its event %s, "+
			"its fields, condition and charges until the level has been sent again for the new meter",
		resource, lost.ID, lost.Event.Type).
		About(string(resource), string(lost.ID), string(lost.Event.Type)).In("level")
}

// Effective returns when a new version of a book takes effect: at the period boundary that was requested, or by
// default at the next one. It refuses any other time.
func Effective(b *book.Book, asked, now time.Time) (time.Time, error) {
	next := b.Period(now).End
	switch {
	case asked.IsZero():
		return next, nil
	case asked.Before(next):
		return asked, billing.Refuse(billing.Because(billing.BadEffectiveDate,
			"new prices cannot apply to a period that has begun; the earliest is %s", next.Format(time.RFC3339)).
			About("effective", asked.Format(time.RFC3339), next.Format(time.RFC3339)))
	case !b.Period(asked).Start.Equal(asked):
		boundary := b.Period(asked).End.Format(time.RFC3339)
		return asked, billing.Refuse(billing.Because(billing.BadEffectiveDate,
			"new prices take effect at the start of a period; the first after that time is %s", boundary).
			About("effective", asked.Format(time.RFC3339), boundary))
	}
	return asked, nil
}
