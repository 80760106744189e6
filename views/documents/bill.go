package documents

import (
	"cmp"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/brand"
	"meterbook/billing/catalog"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/views/documents/pdf"
	"meterbook/views/locale"
	"meterbook/views/words"
)

// maxWorkings limits how many lines show their arithmetic, to keep a very large bill printable. Every line is listed.
const maxWorkings = 500

var lineColumns = []pdf.Column{
	{Percent: 36}, {Percent: 24, Right: true}, {Percent: 22, Right: true}, {Percent: 18, Right: true},
}

type billLayout struct {
	layout
	book *book.Book
}

// Bill renders a bill as a PDF: its lines, and then the arithmetic of each.
func Bill(l locale.Locale, books *catalog.Catalog, look brand.Brand, b bill.Bill, parties invoice.Parties) (PDF, error) {
	prices := books.Version(b.Product, b.Version).Book
	l = l.For(prices)
	period := l.In(prices.Zone).Zoned(l.Period(prices, b.Period), b.Period.Start)
	header := letterhead{
		kind: l.T("col.bill"), number: b.ID.String(),
		subject: l.T("title.pair", "first", l.Name(prices.Name), "second", period),
		date:    b.IssuedAt, amount: l.Billed(b.Total, prices), note: words.BillPayment(l, prices, b), parties: parties,
		look: look,
	}
	p := billLayout{book: prices, layout: newLayout(l, header)}
	p.fact(l.T("pdf.issued"), l.Time(b.IssuedAt))
	p.fact(l.T("col.account"), string(b.Account))
	p.fact(l.T("pdf.prices"), l.N("pdf.version", int64(b.Version)))
	if code := b.Statement.Terms.Coupon; code != "" {
		p.fact(l.T("coupon.one"), string(code))
	}
	if b.Kind() == bill.Adjustment {
		p.fact(l.T("pdf.adjusts"), b.Adjusts.String())
		p.Section(l.T("bill.changes"))
		if b.Reason != "" {
			p.Text(pdf.Plain, l.T("bill.corrected", "reason", b.Reason))
			p.lines(b.Changes, b.Total, nil)
			return p.finish()
		}
		p.Text(pdf.Plain, cmp.Or(words.PricesCorrected(l, books, b.Summary), words.WhyRerated(l, prices, b)))
		p.lines(b.Changes, b.Total, nil)
		p.Section(l.T("bill.whole_period"))
	} else {
		p.Section(l.T("pdf.charges"))
	}
	p.lines(b.Statement.Lines, b.Statement.Total, b.Statement.Resources)
	p.workings(b.Statement.Lines)
	p.shortfall(b.Statement.Shortfall)
	return p.finish()
}

func (p billLayout) name(line rating.Line) string {
	return words.Dotted(string(line.Resource), words.LineName(p.Locale, p.book, line))
}

func (p billLayout) lines(lines []rating.Line, total money.Amount, resources []rating.BilledResource) {
	about := map[billing.ResourceID]string{}
	for _, covered := range resources {
		about[covered.ID] = words.Covered(p.Locale, p.book, covered)
	}
	p.Table(lineColumns, []string{p.T("col.charge"), p.T("col.quantity"), p.T("col.price"), p.T("col.amount")}, func() {
		var previous rating.Line
		for i, line := range lines {
			if charged := p.book.Charge(line.Charge) != nil; charged && (i == 0 || line.Resource != previous.Resource) {
				p.Gap(3)
				p.Need(40)
				p.Text(pdf.Strong, words.Dotted(cmp.Or(string(line.Resource), p.T("line.account")), about[line.Resource]))
			} else if !charged && p.book.Charge(previous.Charge) != nil {
				p.Rule()
			}
			p.Row(lineColumns, pdf.Cells(pdf.Plain,
				words.LineName(p.Locale, p.book, line), words.Quantity(p.Locale, p.book, line),
				words.Price(p.Locale, p.book, line), p.Billed(line.Amount, p.book))...)
			previous = line
		}
		p.Rule()
		p.Row(lineColumns, pdf.Cells(pdf.Strong, p.T("col.total"), "", "", p.Billed(total, p.book))...)
	})
}

func (p billLayout) workings(lines []rating.Line) {
	var count int64
	for _, line := range lines {
		if line.Working == nil {
			continue
		}
		count++
		if count == 1 {
			p.Gap(8)
			p.Need(130)
			p.Section(p.T("pdf.working"))
		}
		if count <= maxWorkings {
			p.working(line)
		}
	}
	if count > maxWorkings {
		p.Rule()
		p.Text(pdf.Soft, p.N("pdf.more_workings", count-maxWorkings))
	}
}

func (p billLayout) shortfall(s *rating.Shortfall) {
	if s == nil {
		return
	}
	p.Gap(8)
	p.Need(130)
	p.Section(p.T("line.commitment"))
	p.Text(pdf.Plain, p.T("commitment.why"))
	p.steps(words.ShortfallSteps(p.Locale, p.book, *s)...)
}

func (p billLayout) working(line rating.Line) {
	steps := words.LineSteps(p.Locale, p.book, line)
	p.Need(60 + 15*float64(len(steps))) // A calculation is kept on one page.
	p.Rule()
	p.Text(pdf.Strong, p.name(line))
	p.Text(pdf.Plain, words.Summary(p.Locale, p.book, line))
	p.steps(steps...)
	p.Text(pdf.Small, words.Readings(p.Locale, p.book, line))
	if len(line.Working.Shares) > 0 {
		p.Need(40)
		p.Text(pdf.Soft, p.T("bill.shares"))
	}
	_, charge := rating.ChargeOf(p.book, line)
	for _, share := range line.Working.Shares {
		p.Row(leftRightColumns,
			pdf.Cells(pdf.Plain, words.Dotted(string(share.Resource), words.Plan(p.Locale, p.book, share.Plan)),
				p.Quantity(share.Quantity, charge.Unit))...)
	}
}
