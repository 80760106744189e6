package book

// Import is a book's mapping.
//
// Deprecated: use [Mapping].
type Import = Mapping
