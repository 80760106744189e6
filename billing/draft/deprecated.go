package draft

// RefuseMoved refuses an edit if the draft has changed since the given revision.
//
// Deprecated: use CheckRevision.
func (d Draft) RefuseMoved(seen Revision) error { return d.CheckRevision(seen) }
