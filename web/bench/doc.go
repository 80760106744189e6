// Package bench measures the built program under load. It has only a benchmark; `make bench` runs it.
package bench
