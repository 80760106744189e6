package rating

// Covered is a resource that appears on a statement.
//
// Deprecated: use BilledResource.
type Covered = BilledResource
