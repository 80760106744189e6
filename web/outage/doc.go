// Package outage has only tests. They build the real program, and take away its
// process, its database or its disk while it works.
package outage
