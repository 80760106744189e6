// Package compatibility has only tests. They check that what each release offered,
// as recorded under testdata/release-*, still works.
package compatibility
