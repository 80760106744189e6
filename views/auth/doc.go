// Package auth renders the pages for signing in, credentials and teams.
package auth
