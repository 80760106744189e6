package advice

import (
	"meterbook/billing/book"
	"meterbook/billing/rating"
	"meterbook/billing/subscription"
)

// Cover is the usage that a subscription kept off the bills.
//
// Deprecated: use Coverage.
type Cover = Coverage

// Covered is one period of a subscription's coverage.
//
// Deprecated: use CoveredPeriod.
type Covered = CoveredPeriod

// NewCover starts a subscription's coverage.
//
// Deprecated: use NewCoverage.
func NewCover(b *book.Book, sub subscription.Subscription, resources []rating.Resource) (Coverage, []Scenario) {
	return NewCoverage(b, sub, resources)
}
