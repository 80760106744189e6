package pricing

import (
	"context"

	"meterbook/billing/book"
	"meterbook/billing/catalog"
)

// The limits that tests must exceed.
const (
	MaxRounds      = maxRounds
	MaxChangesLeft = maxChangesLeft
)

// PublishWhile publishes a book, and calls meanwhile after each check that the writers do not wait for.
func (s *Service) PublishWhile(ctx context.Context, b *book.Book, meanwhile func()) (*catalog.Edition, error) {
	return publication{book: b, afterCheck: meanwhile}.run(ctx, s.db)
}
