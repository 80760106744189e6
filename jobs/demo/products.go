package demo

import (
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/draft"
	"meterbook/billing/yamledit"
)

type product struct {
	Sample string
	Add    map[string]yamledit.Value
}

// priceChange is published as the next version, unless it corrects one or stays a draft.
type priceChange struct {
	Ago      int
	Product  billing.ProductID
	Prices   draft.Edits
	Corrects billing.Version
	Reason   string
	Draft    bool
}

func (p *seeder) publish(ctx context.Context, product product, position int) error {
	sample, err := book.Sample(product.Sample)
	if err != nil {
		return err
	}
	doc, err := yamledit.Parse(sample.Source)
	if err != nil {
		return err
	}
	if err := doc.Add(yamledit.Path{"position"}, yamledit.Scalar(strconv.Itoa(position)), "cycle"); err != nil {
		return err
	}
	for _, path := range slices.Sorted(maps.Keys(product.Add)) {
		if err := doc.Add(strings.Split(path, "/"), product.Add[path]); err != nil {
			return err
		}
	}
	b, err := book.Load([]byte(doc.String()))
	if err != nil {
		return err
	}
	_, err = p.store.Publish(ctx, b, time.Time{})
	return err
}

func (p *seeder) changePrices(ctx context.Context, change priceChange) error {
	live, err := p.store.Draft(ctx, change.Product)
	if err != nil {
		return err
	}
	b, err := draft.Apply(live.Book, draft.Prices, change.Prices)
	if err != nil {
		return err
	}
	if b, err = draft.UpdateExamples(b, draft.Misses(b)); err != nil {
		return err
	}
	switch {
	case change.Draft:
		err = p.store.SaveDraft(ctx, b, draft.RevisionOf(live.Book))
	case change.Corrects > 0:
		_, err = p.store.PublishCorrection(ctx, b, change.Corrects, change.Reason)
	default:
		_, err = p.store.Publish(ctx, b, time.Time{})
	}
	return err
}
