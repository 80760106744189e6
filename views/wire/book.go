package wire

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/money"
)

// Book is one version of a product's price book.
type Book struct {
	Product     billing.ProductID  `json:"product"`
	Version     billing.Version    `json:"version"`
	Name        text               `json:"name"`
	Currency    money.Currency     `json:"currency"`
	Timezone    string             `json:"timezone"`
	Cycle       calendar.Cycle     `json:"cycle" enum:"hour,day,month"`
	EffectiveAt *time.Time         `json:"effective_at" doc:"Null on a first version, which applies to all time before the second."`
	PublishedAt time.Time          `json:"published_at"`
	Regions     []billing.RegionID `json:"regions"`
	Charges     []charge           `json:"charges"`
	Dimensions  []dimension        `json:"dimensions,omitempty" doc:"Like yaml, only when one book is asked for."`
	Plans       []plan             `json:"plans"`
	Warnings    []bookWarning      `json:"warnings" doc:"What the book probably does not mean. They do not stop publishing."`
	YAML        string             `json:"yaml,omitempty" doc:"The whole book, when one is asked for by its product."`

	Replaces   billing.Version `json:"replaces,omitempty" doc:"On a corrected edition, the version whose span it has."`
	Reason     string          `json:"reason,omitempty" doc:"Why that version was corrected."`
	ReplacedBy billing.Version `json:"replaced_by,omitempty" doc:"The edition that corrected this one."`
	Preview    *editionPreview `json:"preview,omitempty" doc:"Only with preview=true, when nothing was published."`
}

type bookWarning struct {
	Code    book.WarningCode `json:"code" doc:"Such as rounds_to_free or unguarded_division."`
	Message string           `json:"message" doc:"It names the remedy."`
	Line    int              `json:"line"`
	Column  int              `json:"column"`
}

type plan struct {
	ID           billing.PlanID    `json:"id"`
	Name         text              `json:"name"`
	Prepaid      bool              `json:"prepaid"`
	Closed       bool              `json:"closed"`
	Private      bool              `json:"private" doc:"Hidden from other customers, calculators and the public."`
	MaxResources *int64            `json:"max_resources"`
	Limits       values            `json:"limits"`
	Features     values            `json:"features"`
	Usage        planUsage         `json:"usage"`
	Subscription *planSubscription `json:"subscription,omitempty" doc:"What a prepaid plan costs."`
}

// NewBook converts a version of a price book, without its dimensions and its YAML.
func NewBook(e *catalog.Edition) Book {
	return Book{
		Product: e.Product, Version: e.Version, Name: newText(e.Name), Currency: e.Currency,
		Timezone: e.Zone.String(), Cycle: e.Cycle,
		EffectiveAt: optionalTime(e.EffectiveAt, e.Zone), PublishedAt: e.PublishedAt.UTC(),
		Replaces: e.Replaces, Reason: e.Reason, ReplacedBy: e.ReplacedBy,
		Regions: mapSlice(e.Regions, func(r *book.Region) billing.RegionID { return r.ID }),
		Charges: mapSlice(e.Charges, func(c *book.Charge) charge { return newCharge(e.Book, c) }),
		Warnings: mapSlice(e.Warnings, func(w book.Warning) bookWarning {
			return bookWarning{w.Code, w.Message, w.Line, w.Column}
		}),
		Plans: mapSlice(e.Plans, func(p *book.Plan) plan {
			return plan{
				p.ID, newText(p.Name), p.Prepaid != nil, p.Closed, p.Private, p.MaxResources, limits(p), features(p),
				newPlanUsage(p), newPlanSubscription(e.Book, p.Prepaid),
			}
		}),
	}
}
