package wire

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
)

// Invoice is an account's monthly invoice.
type Invoice struct {
	ID          string             `json:"id" example:"INV-000007"`
	Kind        invoice.Kind       `json:"kind" enum:"invoice,credit_note" doc:"A credit note has a negative total."`
	Account     billing.AccountID  `json:"account"`
	Currency    money.Currency     `json:"currency"`
	PeriodStart time.Time          `json:"period_start"`
	PeriodEnd   time.Time          `json:"period_end"`
	IssuedAt    time.Time          `json:"issued_at"`
	DueAt       time.Time          `json:"due_at" doc:"Its issue, unless the account has payment terms."`
	Status      invoice.Status     `json:"status" enum:"paid,open,overdue"`
	AmountDue   money.Amount       `json:"amount_due" doc:"What remains to be paid. Money pays the oldest invoice first."`
	Seller      billing.Seller     `json:"seller" doc:"As it was when the invoice was issued."`
	Buyer       invoice.Buyer      `json:"buyer" doc:"As it was when the invoice was issued."`
	Lines       []InvoiceLine      `json:"lines" nullable:"false"`
	Net         money.Amount       `json:"net" doc:"After discount and before tax."`
	Taxes       []InvoiceTax       `json:"taxes" nullable:"false"`
	Tax         money.Amount       `json:"tax"`
	Total       money.Amount       `json:"total"`
	Rounding    money.Amount       `json:"rounding" doc:"Its rounding entry: what its bills and orders took, less the total."`
	Opening     money.Amount       `json:"opening_balance"`
	Movements   []invoice.Movement `json:"movements" nullable:"false" doc:"Money in, or out if negative, by kind."`
	Closing     money.Amount       `json:"closing_balance" doc:"The opening balance and the movements, less the total."`
	Bills       []string           `json:"bills,omitempty" doc:"Not in lists."`
	Orders      []string           `json:"orders,omitempty" doc:"Not in lists."`
}

// InvoiceLine is one thing that was sold or given back. An invoice of format 9 has a line for each product and kind,
// with only the first four fields.
type InvoiceLine struct {
	Product billing.ProductID `json:"product"`
	Kind    string            `json:"kind" enum:"bill,adjustment,order,refund"`
	Count   int64             `json:"count" doc:"How many bills or orders it adds up."`
	Net     money.Amount      `json:"net"`

	Type         invoice.LineType       `json:"type,omitempty" enum:"usage,included_credit,commitment,subscription,refund,discount,correction"`
	PeriodStart  *time.Time             `json:"period_start,omitempty" doc:"Of its bills, or of the time that its order covers."`
	PeriodEnd    *time.Time             `json:"period_end,omitempty"`
	Bill         string                 `json:"bill,omitempty" doc:"Set if the line comes from only one."`
	Order        string                 `json:"order,omitempty"`
	Reverses     string                 `json:"reverses,omitempty" doc:"The earlier invoice that had what this line undoes."`
	Charge       billing.ChargeID       `json:"charge,omitempty"`
	By           billing.DimensionValue `json:"by,omitempty"`
	Subscription billing.SubscriptionID `json:"subscription,omitempty"`
	Plan         billing.PlanID         `json:"plan,omitempty"`
	Months       int                    `json:"months,omitempty"`
	Quantity     string                 `json:"quantity,omitempty" doc:"What was used, or a subscription's units."`
	Unit         string                 `json:"unit,omitempty"`
	UnitPrice    string                 `json:"unit_price,omitempty" doc:"Set if one price explains the net."`
	Per          string                 `json:"per,omitempty" doc:"How many units the price is for, if not one."`
	Charged      string                 `json:"charged_quantity,omitempty" doc:"What the price applies to: not free or included, in whole packages."`
	Discount     string                 `json:"discount,omitempty" doc:"Per cent."`
	Coupon       billing.CouponCode     `json:"coupon,omitempty"`
	TaxRate      string                 `json:"tax_rate,omitempty" doc:"Per cent."`
	TaxCategory  billing.TaxCategory    `json:"tax_category,omitempty"`
}

func newInvoiceLine(l invoice.Line, zone *time.Location) InvoiceLine {
	line := InvoiceLine{Product: l.Product, Kind: string(l.Kind), Count: l.Count, Net: l.Net}
	if l.Type == "" {
		return line
	}
	number := func(n exact.Number, given bool) string {
		if !given {
			return ""
		}
		return n.Decimal()
	}
	line.Type = l.Type
	line.PeriodStart, line.PeriodEnd = optionalTime(l.Covers.Start, zone), optionalTime(l.Covers.End, zone)
	line.Bill, line.Order, line.Reverses = serial(l.Bill), serial(l.Order), serial(l.Reverses)
	line.Charge, line.By = l.Charge, l.By
	line.Subscription, line.Plan, line.Months = l.Subscription, l.Plan, l.Months
	line.Quantity, line.Unit = number(l.Quantity, l.HasQuantity()), l.Unit
	line.UnitPrice, line.Charged = number(l.UnitPrice, l.HasUnitPrice()), number(l.Charged, l.HasUnitPrice())
	line.Per = unlessZero(l.Per)
	line.Discount, line.Coupon = unlessZero(l.Discount), l.Coupon
	line.TaxRate, line.TaxCategory = l.Rate.Decimal(), l.Category
	return line
}

// InvoiceTax is the tax at one rate.
type InvoiceTax struct {
	Rate     string              `json:"rate,omitempty" doc:"Per cent. On an invoice of format 9, the tax that refunds returned has none."`
	Category billing.TaxCategory `json:"category,omitempty"`
	Net      money.Amount        `json:"net"`
	Amount   money.Amount        `json:"amount"`
}

// NewInvoice converts an invoice, without its items.
func NewInvoice(v invoice.Invoice) Invoice {
	zone := v.Location()
	return Invoice{
		ID: v.ID.String(), Account: v.Account, Currency: v.Currency,
		PeriodStart: v.Period.Start.In(zone), PeriodEnd: v.Period.End.In(zone), IssuedAt: v.IssuedAt.In(zone),
		DueAt: calendar.Later(v.DueAt, v.PayBy).In(zone), Status: v.Status, AmountDue: v.AmountDue,
		Seller: v.Parties.Seller, Buyer: v.Parties.Buyer, Net: v.Net, Tax: v.Tax, Total: v.Total(), Opening: v.Opening,
		Closing:   v.Closing,
		Movements: append([]invoice.Movement{}, v.Movements...), Taxes: mapSlice(v.Taxes, newInvoiceTax),
		Lines: mapSlice(v.Lines, func(l invoice.Line) InvoiceLine { return newInvoiceLine(l, zone) }),
		Kind:  v.Kind(), Rounding: v.Rounding,
	}
}

func newInvoiceTax(t invoice.Tax) InvoiceTax {
	tax := InvoiceTax{Category: t.Category, Net: t.Net, Amount: t.Amount}
	if !t.Refund {
		tax.Rate = t.Rate.Decimal()
	}
	return tax
}

// NewItemizedInvoice converts an invoice, with the ids of its bills and orders.
func NewItemizedInvoice(v invoice.Itemized) Invoice {
	out := NewInvoice(v.Invoice)
	for _, item := range v.Items {
		if item.Bill != 0 {
			out.Bills = append(out.Bills, item.Bill.String())
		} else if item.Order != 0 {
			out.Orders = append(out.Orders, item.Order.String())
		}
	}
	return out
}

// InvoiceQuery narrows a list of invoices, and chooses a page of it.
type InvoiceQuery struct {
	Month  string `query:"month" doc:"The month that they cover." example:"2026-04"`
	Status string `query:"status" enum:"paid,open,overdue"`
	ListQuery
}
