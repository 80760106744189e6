package wire

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
)

// Invoice is an account's monthly invoice.
type Invoice struct {
	ID          string             `json:"id" example:"INV-000007"`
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
	Opening     money.Amount       `json:"opening_balance"`
	Movements   []invoice.Movement `json:"movements" nullable:"false" doc:"Money in, or out if negative, by kind."`
	Closing     money.Amount       `json:"closing_balance" doc:"The opening balance and the movements, less the total."`
	Bills       []string           `json:"bills,omitempty" doc:"Not in lists."`
	Orders      []string           `json:"orders,omitempty" doc:"Not in lists."`
	Values      []invoiceValue     `json:"values,omitempty" doc:"Its usage by the value of a dimension. Not in lists."`
}

type invoiceValue struct {
	Product billing.ProductID      `json:"product"`
	By      billing.DimensionValue `json:"by"`
	Amount  string                 `json:"amount" doc:"Before any credit, discount and tax."`
}

// InvoiceLine is a product's bills, adjustments, orders or refunds.
type InvoiceLine struct {
	Product billing.ProductID `json:"product"`
	Kind    string            `json:"kind" enum:"bill,adjustment,order,refund"`
	Count   int64             `json:"count"`
	Net     money.Amount      `json:"net"`
}

// InvoiceTax is the tax at one rate.
type InvoiceTax struct {
	Rate   string       `json:"rate,omitempty" doc:"Per cent. The tax that refunds returned has none."`
	Net    money.Amount `json:"net"`
	Amount money.Amount `json:"amount"`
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
		Lines: mapSlice(v.Lines, func(l invoice.Line) InvoiceLine {
			return InvoiceLine{Product: l.Product, Kind: string(l.Kind), Count: l.Count, Net: l.Net}
		}),
	}
}

func newInvoiceTax(t invoice.Tax) InvoiceTax {
	tax := InvoiceTax{Net: t.Net, Amount: t.Amount}
	if !t.Refund {
		tax.Rate = t.Rate.Decimal()
	}
	return tax
}

// NewItemizedInvoice converts an invoice, with the ids of its bills and orders.
func NewItemizedInvoice(v invoice.Itemized) Invoice {
	out := NewInvoice(v.Invoice)
	out.Values = mapSlice(v.Values, func(t invoice.ValueTotal) invoiceValue {
		return invoiceValue{t.Product, t.By, t.Amount.Decimal()}
	})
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
