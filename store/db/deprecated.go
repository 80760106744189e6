package db

// Deprecated: use [DryRun].
const Rehearse = DryRun

// Deprecated: use [SingleRead].
const Glance = SingleRead

// Deprecated: use [IsTransient].
func Passing(err error) bool { return IsTransient(err) }
