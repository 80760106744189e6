package portal

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/rating"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// counted is how many records a meter counted for a line.
type counted struct {
	*book.Meter
	records int64
}

// countedFor returns the line's meters that counted records, except those whose records another meter also counted.
func (b Bill) countedFor(line rating.Line) (all []counted) {
	for _, r := range line.Working.Readings {
		next := counted{b.Book.Meter(r.Meter), r.Records}
		if r.Records > 0 && !slices.ContainsFunc(all, func(c counted) bool { return c.hasAllOf(next) }) {
			all = append(slices.DeleteFunc(all, next.hasAllOf), next)
		}
	}
	return all
}

func (c counted) hasAllOf(other counted) bool {
	return c.CountsAllOf(other.Meter) && c.records >= other.records
}

// countOf returns one resource's part of a count. It may be unknown for an account-wide line, which keeps only the sum.
func (b Bill) countOf(line rating.Line, c counted, covered rating.BilledResource) (n int64, known bool) {
	if line.Resource != "" {
		return c.records, true
	}
	var reported int64
	for _, r := range b.Statement.Resources {
		reported += r.Records[c.Event.Type]
	}
	own := covered.Records[c.Event.Type]
	return min(own, c.records), own == reported || c.records == reported
}

// recordLinks returns links to those of a resource's records that a line counted.
func (b Bill) recordLinks(p *ui.Page, line rating.Line, covered rating.BilledResource) (links []ui.Crumb) {
	all := b.countedFor(line)
	for _, c := range all {
		kind := c.Event.Type
		if covered.Records[kind] == 0 {
			continue
		}
		n, known := b.countOf(line, c, covered)
		text := words.Records(p.Locale, b.Book, kind, n)
		link := recordsPath(b.ID, covered.ID, kind)
		if !known {
			text = p.T("bill.records_counted", "kind", b.Book.Label(string(kind)).Many(p.Language))
		}
		if !known || n != covered.Records[kind] {
			link = recordsPath(b.ID, covered.ID, kind,
				"charge", string(line.Charge), "meter", string(c.ID), "by", string(line.By), "month", monthOf(line))
		}
		if slices.ContainsFunc(all, func(other counted) bool { return other != c && other.Event == c.Event }) {
			text = p.T("pricing.with_unit", "name", text, "unit", p.Name(c.Name))
		}
		links = append(links, ui.Crumb{Text: text, Link: p.Own(link)})
	}
	return links
}

// monthOf returns the start of a line's billing month, if its period spans two.
func monthOf(line rating.Line) string {
	if r := line.Working.Running; r != nil && !r.Span.Start.IsZero() {
		return r.Month.Start.UTC().Format(time.RFC3339Nano)
	}
	return ""
}

func recordsPath(id billing.BillID, resource billing.ResourceID, kind billing.EventType, more ...string) string {
	return ui.Link(billPath(id)+"/records", nil, append(more, "resource", string(resource), "type", string(kind))...)
}
