// Package stories holds end-to-end tests that run a business from an empty database.
package stories
