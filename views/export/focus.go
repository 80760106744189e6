package export

import (
	"cmp"
	"encoding/json"
	"io"
	"iter"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/focus"
	"meterbook/views/locale"
	"meterbook/views/sheet"
	"meterbook/views/words"
)

// Month is what all the rows of a FOCUS file share.
type Month struct {
	calendar.Period
	Account billing.Account
	Seller  string
	Invoice string // Empty until it has been issued.
}

// Focus writes a month's charges as a FOCUS 1.2 data set, with the provider columns of 1.3 beside those that
// they replace.
func Focus(w io.Writer, f sheet.Format, m Month, charges iter.Seq2[focus.Charge, error]) error {
	type charge = focus.Charge
	english := locale.New(billing.English, "", time.UTC)
	utc := func(t time.Time) sheet.Cell { return timestamp(t.Truncate(time.Second), time.UTC) }
	always := func(cell sheet.Cell) func(charge) sheet.Cell { return func(charge) sheet.Cell { return cell } }
	priced := func(cell func(*focus.Pricing) sheet.Cell) func(charge) sheet.Cell {
		return func(c charge) sheet.Cell { return when(c.Pricing != nil, cell(cmp.Or(c.Pricing, &focus.Pricing{}))) }
	}
	billed := func(c charge) sheet.Cell { return sheet.Number(c.Billed.Number()) }
	resource := func(c charge) sheet.Cell { return sheet.Text(c.Resource) }
	seller := always(sheet.Text(cmp.Or(m.Seller, "Meterbook")))
	return write(w, f, []column[charge]{
		{"BilledCost", billed},
		{"BillingAccountId", always(sheet.Text(m.Account.ID))},
		{"BillingAccountName", always(sheet.Text(m.Account.Name))},
		{"BillingCurrency", always(sheet.Text(m.Account.Currency))},
		{"BillingPeriodEnd", always(utc(m.End))},
		{"BillingPeriodStart", always(utc(m.Start))},
		{"ChargeCategory", func(c charge) sheet.Cell { return sheet.Text(c.Category) }},
		{"ChargeClass", func(c charge) sheet.Cell { return when(c.Correction, sheet.Text("Correction")) }},
		{"ChargeDescription", func(c charge) sheet.Cell { return sheet.Text(c.Description) }},
		{"ChargeFrequency", frequency},
		{"ChargePeriodEnd", func(c charge) sheet.Cell { return utc(c.Period.End) }},
		{"ChargePeriodStart", func(c charge) sheet.Cell { return utc(c.Period.Start) }},
		{"ConsumedQuantity", priced(func(p *focus.Pricing) sheet.Cell {
			return when(p.ConsumedUnit != "", sheet.Number(p.Consumed))
		})},
		{"ConsumedUnit", priced(func(p *focus.Pricing) sheet.Cell { return sheet.Text(p.ConsumedUnit) })},
		{"ContractedCost", func(c charge) sheet.Cell { return sheet.Number(c.Contracted) }},
		{"ContractedUnitPrice", priced(func(p *focus.Pricing) sheet.Cell { return sheet.Number(p.ContractedPrice()) })},
		{"EffectiveCost", billed},
		{"InvoiceId", always(sheet.Text(m.Invoice))},
		{"InvoiceIssuerName", seller},
		{"ListCost", func(c charge) sheet.Cell { return sheet.Number(c.List) }},
		{"ListUnitPrice", priced(func(p *focus.Pricing) sheet.Cell { return sheet.Number(p.Price) })},
		{"PricingCategory", priced(func(*focus.Pricing) sheet.Cell { return sheet.Text("Standard") })},
		{"PricingQuantity", priced(func(p *focus.Pricing) sheet.Cell { return sheet.Number(p.Quantity) })},
		{"PricingUnit", priced(func(p *focus.Pricing) sheet.Cell { return sheet.Text(p.Unit) })},
		{"ProviderName", seller},
		{"PublisherName", seller},
		{"RegionId", func(c charge) sheet.Cell { return sheet.Text(c.Region) }},
		{"RegionName", func(c charge) sheet.Cell {
			return when(c.Region != "", sheet.Text(words.Region(english, c.Book, c.Region)))
		}},
		{"ResourceId", resource},
		{"ResourceName", resource},
		{"ResourceType", func(c charge) sheet.Cell {
			return when(c.Resource != "", sheet.Text(locale.Capital(cmp.Or(english.Name(c.Book.Resource), "resource"))))
		}},
		{"ServiceCategory", always(sheet.Text("Other"))},
		{"ServiceName", func(c charge) sheet.Cell { return sheet.Text(english.Name(c.Book.Name)) }},
		{"SkuId", priced(func(p *focus.Pricing) sheet.Cell { return sheet.Text(p.Sku) })},
		{"SkuMeter", priced(func(p *focus.Pricing) sheet.Cell { return sheet.Text(p.Meter) })},
		{"SkuPriceDetails", priced(priceDetails)},
		{"SkuPriceId", priced(func(p *focus.Pricing) sheet.Cell { return sheet.Text(p.SkuPrice) })},
		{"x_BillId", func(c charge) sheet.Cell { return when(c.Bill != 0, sheet.Text(c.Bill.String())) }},
		{"x_DiscountPercent", priced(func(p *focus.Pricing) sheet.Cell { return sheet.Number(p.Discount) })},
		{"x_OrderId", func(c charge) sheet.Cell { return when(c.Order != 0, sheet.Text(c.Order.String())) }},
		{"x_PlanId", func(c charge) sheet.Cell { return sheet.Text(c.Plan) }},
		{"x_ProductId", func(c charge) sheet.Cell { return sheet.Text(c.Book.Product) }},
		{"x_SubscriptionId", func(c charge) sheet.Cell { return sheet.Text(c.Subscription) }},
		// A new column goes last, for readers that go by position.
		{"HostProviderName", seller},
		{"ServiceProviderName", seller},
		{"ServiceSubcategory", always(sheet.Text("Other (Other)"))},
		{"x_CouponCode", priced(func(p *focus.Pricing) sheet.Cell { return sheet.Text(p.Coupon) })},
		{"x_Dimension", priced(func(p *focus.Pricing) sheet.Cell { return sheet.Text(p.Dimension) })},
		{"x_DimensionValue", priced(func(p *focus.Pricing) sheet.Cell { return sheet.Text(p.By) })},
	}, charges)
}

// priceDetails is like {"x_Model":"large"}: a property that FOCUS does not define has a prefix, and is in Pascal case.
func priceDetails(p *focus.Pricing) sheet.Cell {
	if p.By == "" {
		return sheet.Cell{}
	}
	key := "x_"
	for word := range strings.SplitSeq(p.Dimension, "_") {
		key += locale.Capital(word)
	}
	details, _ := json.Marshal(map[string]billing.DimensionValue{key: p.By}) // Texts always can be.
	return sheet.Text(string(details))
}

func frequency(c focus.Charge) sheet.Cell {
	if c.Order != 0 || c.Category == focus.Adjustment {
		return sheet.Text("One-Time")
	}
	return sheet.Text("Usage-Based")
}
