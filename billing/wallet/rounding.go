package wallet

// Round posts the difference between an invoice and its bills and orders. While there is credit, that has paid those,
// so it also pays the difference or gets it back. The rest is cash, which may go below zero.
func (w *Wallet) Round(price Price) Postings {
	p := price.postings()
	w.sortGrants()
	rest := price.Total
	for i := range w.Grants {
		if g := &w.Grants[i]; g.Remaining > 0 {
			spent := min(max(rest, min(g.Remaining-g.size(), 0)), g.Remaining)
			g.Remaining -= spent
			p.Credit -= spent
			rest -= spent
		}
	}
	p.Cash = -rest
	w.Leeway = max(w.Leeway+price.Total, 0)
	return w.apply(p)
}
