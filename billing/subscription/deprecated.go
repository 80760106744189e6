package subscription

// Prospect is a subscription's next renewal.
//
// Deprecated: use UpcomingRenewal.
type Prospect = UpcomingRenewal
