package portal

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/views/ui"
)

// Bill is a bill, with the book that priced it and the other bills of its period.
type Bill struct {
	bill.Bill
	Book      *book.Book
	Period    []bill.Summary
	Skip      int    // How many resources come before this page.
	SkipLines int    // How many of the lines of the page's first resource do.
	Search    string // If set, only the lines that have it in their names are shown.
}

// Limits that keep the page of a very large account short.
const (
	groupsOnPage = 50
	linesInGroup = 40
	valuesOnPage = 120 // Lines that are for a value of a dimension.
	changesShown = 200
	sharesShown  = 20
)

// group is one resource's lines, or the account-wide ones.
type group struct {
	rating.BilledResource
	lines    []rating.Line
	subtotal money.Amount
	hidden   hiddenLines
}

// isCharge tells the lines for usage from the credit, discount and tax that follow them.
func (b Bill) isCharge(line rating.Line) bool {
	return line.Working != nil && b.Book.Charge(line.Charge) != nil
}

func (b Bill) groups() []group {
	byResource := map[billing.ResourceID][]rating.Line{}
	for _, line := range b.Statement.Lines {
		if b.isCharge(line) {
			byResource[line.Resource] = append(byResource[line.Resource], line)
		}
	}
	var groups []group
	for _, covered := range slices.Concat([]rating.BilledResource{{}}, b.Statement.Resources) {
		g := group{BilledResource: covered, lines: byResource[covered.ID]}
		for _, line := range g.lines {
			g.subtotal += line.Amount
		}
		if len(g.lines) > 0 || len(g.Records) > 0 {
			groups = append(groups, g)
		}
	}
	return groups
}

func (g group) records() (count int64) {
	for _, n := range g.Records {
		count += n
	}
	return count
}

func (b Bill) title(p *ui.Page) string {
	return p.T("title.pair", "first", p.Name(b.Book.Name), "second", p.Period(b.Book, b.Statement.Period))
}

// BillLink returns a function that gives the path of a bill's page, in the portal or the console.
func BillLink(p *ui.Page) func(billing.BillID) string {
	return func(id billing.BillID) string { return p.Own(billPath(id)) }
}

func (b Bill) crumbs(p *ui.Page) []ui.Crumb {
	month := calendar.Month.At(b.Statement.Period.Start, b.Book.Zone)
	date := func(t time.Time) string { return t.In(b.Book.Zone).Format(time.DateOnly) }
	return []ui.Crumb{
		{Text: p.T("nav.bills"), Link: "/bills"},
		{
			Text: p.In(b.Book.Zone).Month(month.Start),
			Link: ui.Link("/bills", nil, "from", date(month.Start), "to", date(month.End.Add(-time.Second))),
		},
		{Text: b.ID.String()},
	}
}

func (b Bill) shares(p *ui.Page) (shares []ui.Share) {
	for _, c := range b.Book.Charges {
		shares = append(shares, ui.Share{Name: p.Name(c.Name), Value: rating.AmountOf(b.Statement.Lines, c.ID).Number()})
	}
	if s := b.Statement.Shortfall; s != nil {
		shares = append(shares, ui.Share{Name: p.T("line.commitment"), Value: s.Amount().Number()})
	}
	return shares
}

func (b Bill) covered(id billing.ResourceID) rating.BilledResource {
	if i := slices.IndexFunc(b.Statement.Resources, func(c rating.BilledResource) bool { return c.ID == id }); i >= 0 {
		return b.Statement.Resources[i]
	}
	return rating.BilledResource{}
}

// versionOf returns the version of the book that priced a line.
func (b Bill) versionOf(line rating.Line) billing.Version {
	if r := line.Working.Running; r != nil && r.Version != 0 {
		return r.Version
	}
	return b.Version
}

func largestShares(line rating.Line) (shown []rating.Share, more int64) {
	shown = slices.SortedStableFunc(slices.Values(line.Working.Shares), func(a, b rating.Share) int {
		return b.Quantity.Cmp(a.Quantity)
	})
	return shown[:min(len(shown), sharesShown)], int64(max(len(shown)-sharesShown, 0))
}
