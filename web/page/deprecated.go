package page

// Mendable reports whether the user can fix err in a form, and if so puts it on the page.
//
// Deprecated: use SetFormError.
func (c *Context) Mendable(err error) bool { return c.SetFormError(err) }
