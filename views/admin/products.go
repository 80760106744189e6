package admin

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/a-h/templ"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/draft"
	"meterbook/billing/rerating"
	"meterbook/views/locale"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// Product is a price book's draft, with its published versions.
type Product struct {
	draft.Draft
	Live, Latest *catalog.Edition // Nil until it is first published.
	Misses       []draft.Miss
	Reratings    []rerating.Progress // Only on the pages of its versions.
}

// Sample is a book to start from.
type Sample struct {
	File string
	*book.Book
}

// Comparison is how one book differs from another.
type Comparison struct {
	Settings []draft.Change
	Tables   []draft.TableChange
	Hunks    [][]draft.Line
}

// Review is what an admin should know before publishing.
type Review struct {
	Comparison
	Stranded []billing.Reason
}

// ProductPath returns the path of a product's page, or of one under it.
func ProductPath(id billing.ProductID, further ...string) string {
	return ui.Path("/admin/products", id, further...)
}

// WasField names the field that carries what a setting was when its form was shown.
func WasField(s draft.Setting) string { return "was/" + s.Name }

func versionText(v billing.Version) string { return strconv.Itoa(int(v)) }

func versionName(p *ui.Page, v billing.Version) string {
	return p.T("book.version", "v", versionText(v))
}

func versionPath(e *catalog.Edition) string {
	return ProductPath(e.Product, "versions", versionText(e.Version))
}

func (product Product) latestVersion() billing.Version {
	if product.Latest == nil {
		return 0
	}
	return product.Latest.Version
}

// productRows lists the published products, and then those that are only drafts.
func productRows(p *ui.Page, drafts []draft.Draft) (rows []Product) {
	for _, e := range p.Catalog.Current(p.Now) {
		rows = append(rows, Product{Draft: draft.Draft{Book: e.Book}, Live: e, Latest: p.Catalog.Latest(e.Product)})
	}
	for _, d := range drafts {
		if i := slices.IndexFunc(rows, func(row Product) bool { return row.Product == d.Product }); i >= 0 {
			rows[i].Stored = true
		} else {
			rows = append(rows, Product{Draft: d})
		}
	}
	return rows
}

func bookTabs(p *ui.Page, product Product, current string) (tabs []ui.Tab) {
	for _, name := range []string{
		"versions", "prices", "dimensions", "meters", "regions", "plans", "policies", "yaml", "what-if", "review",
	} {
		tab := ui.Tab{
			Text: locale.Word(p.Locale, "book.tab", strings.ReplaceAll(name, "-", "_")),
			Link: ProductPath(product.Product, name), Current: name == current,
		}
		if name == "versions" {
			tab.Link = ProductPath(product.Product)
		}
		tabs = append(tabs, tab)
	}
	return tabs
}

func bookSummary(p *ui.Page, b *book.Book) string {
	return words.Dotted(string(b.Product), string(b.Currency), locale.Word(p.Locale, "cycle", b.Cycle), b.Zone.String())
}

func versionBadge(p *ui.Page, e *catalog.Edition) templ.Component {
	switch {
	case p.Catalog.At(e.Product, p.Now) == e:
		return ui.Badge(ui.Good, p.T("book.live"))
	case e.ReplacedBy != 0:
		return ui.Badge(ui.Quiet, p.T("rerate.corrected"))
	case p.Catalog.At(e.Product, e.EffectiveAt) != e:
		return ui.Badge(ui.Quiet, p.T("book.replaced"))
	case e.EffectiveAt.After(p.Now):
		return ui.Badge(ui.Warn, p.T("book.scheduled"))
	}
	return ui.Badge(ui.Quiet, p.T("book.past"))
}

// VersionBefore returns the version that another's page compares it with, or nil for the first.
func VersionBefore(books *catalog.Catalog, e *catalog.Edition) *catalog.Edition {
	before := books.Version(e.Product, cmp.Or(e.Replaces, e.Version-1))
	if !e.IsCorrection() && before != nil && before.IsCorrection() { // That may be of a much earlier version.
		return books.AsOf(e.Product, e.EffectiveAt.Add(-billing.Precision), e.Version)
	}
	return before
}

func versionStart(p *ui.Page, e *catalog.Edition) string {
	if e.EffectiveAt.IsZero() {
		return p.T("book.from_start")
	}
	return p.In(e.Zone).Time(e.EffectiveAt)
}

// effectiveField offers the next period, or the date of a version that is scheduled, whose changes the draft has too.
func effectiveField(p *ui.Page, product Product) ui.Field {
	earliest := product.Live.Period(p.Now).End
	layout := time.DateOnly
	f := ui.Field{
		Name: "effective", Label: p.T("draft.effective"), Type: "date", Required: true,
		Help: p.T("draft.effective_help", "time", p.Time(earliest)),
	}
	if product.Live.Cycle == calendar.Hour {
		f.Type = "datetime-local"
		layout = "2006-01-02T15:04"
	}
	f.Value = calendar.Later(earliest, product.Latest.EffectiveAt).In(product.Live.Zone).Format(layout)
	return f
}

// problemLine returns the line of a text that a problem is on, split where it begins.
func problemLine(source string, problem book.Problem) (before, from string) {
	lines := strings.Split(strings.ReplaceAll(source, "\r\n", "\n"), "\n")
	if problem.Line < 1 || problem.Line > len(lines) {
		return "", ""
	}
	line := []rune(lines[problem.Line-1])
	at := max(0, min(problem.Column-1, len(line)))
	const around = 200
	return string(line[max(0, at-around):at]), string(line[at:min(len(line), at+around)])
}

func diffNumber(n int) string {
	if n == 0 {
		return ""
	}
	return strconv.Itoa(n)
}

// bookLines is the height of the editor. It holds the whole text and has room to
// spare, so that it does not scroll away from the line numbers beside it.
func bookLines(p *ui.Page, source string) int {
	const spare, most = 20, 5000
	return min(strings.Count(cmp.Or(p.Typed.Get("source"), source), "\n")+spare, most)
}

func editPrices(p *ui.Page, product Product) ui.NextStep {
	return ui.To("next.edit_prices", ProductPath(product.Product, "prices")).If(p.CanAct)
}

func reviewDraft(p *ui.Page, product Product) ui.NextStep {
	return ui.To("next.review_draft", ProductPath(product.Product, "review")).If(p.CanAct)
}
