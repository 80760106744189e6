package api

import (
	"cmp"
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/store/accounting"
	"meterbook/store/system"
	"meterbook/views/wire"
	"meterbook/web/internal/printable"
)

func (s *server) listBills(ctx context.Context, in *struct {
	ID       billing.AccountID  `path:"id"`
	Product  billing.ProductID  `query:"product"`
	Plan     billing.PlanID     `query:"plan"`
	Resource billing.ResourceID `query:"resource"`
	Status   bill.Status        `query:"status" enum:"paid,unpaid"`
	From     string             `query:"from" doc:"Only periods that end after this time."`
	To       string             `query:"to" doc:"Only periods that start before this time."`
	wire.ListQuery
}) (list wire.List[wire.Bill], err error) {
	from, errFrom := queryTime("from", in.From, time.UTC)
	to, errTo := queryTime("to", in.To, time.UTC)
	if err := cmp.Or(errFrom, errTo); err != nil {
		return list, err
	}
	filter := bill.Filter{
		Product: in.Product, Plan: in.Plan, Resource: in.Resource, Status: in.Status,
		Span: calendar.Period{Start: from, End: to},
	}
	page, err := s.Store.FullBills(ctx, in.ID, filter, in.Paging())
	return withStatus(ctx, s, err, func(status system.Status) wire.List[wire.Bill] {
		return wire.NewList(page, func(b bill.Bill) wire.Bill { return wire.NewBill(b, status.Catalog) })
	})
}

// parseSerial parses the number of a document. A malformed number is reported as not found.
func parseSerial[ID printable.ID](noun, text string) (ID, error) {
	if id := billing.ParseSerial[ID](text); id != 0 {
		return id, nil
	}
	return 0, billing.Missing(noun, text)
}

func (s *server) getBill(ctx context.Context, in *byID[string]) (wire.Bill, error) {
	id, err := parseSerial[billing.BillID]("bill", in.ID)
	if err != nil {
		return wire.Bill{}, err
	}
	b, err := s.Store.Bill(ctx, id)
	return withStatus(ctx, s, err, func(status system.Status) wire.Bill { return wire.NewWorkedBill(b, status.Catalog) })
}

func (s *server) listBillRecords(ctx context.Context, in *struct {
	ID       string                 `path:"id"`
	Resource billing.ResourceID     `query:"resource" required:"true"`
	Type     billing.EventType      `query:"type"`
	Charge   billing.ChargeID       `query:"charge" doc:"Only the records that were counted for this charge."`
	By       billing.DimensionValue `query:"by" doc:"With charge, only those of the line for this value."`
	Month    string                 `query:"month" doc:"With charge, only those of the line whose working has this month.start."`
	wire.ListQuery
}) (wire.List[wire.Record], error) {
	id, err := parseSerial[billing.BillID]("bill", in.ID)
	month, errMonth := queryTime("month", in.Month, time.UTC)
	if err := cmp.Or(err, errMonth); err != nil {
		return wire.List[wire.Record]{}, err
	}
	var page billing.Page[bill.Record]
	switch {
	case in.Charge != "":
		f := bill.LineFilter{Resource: in.Resource, Charge: in.Charge, Type: in.Type, By: in.By, Month: month}
		page, err = s.Store.LineRecords(ctx, id, f, in.Paging())
	case in.By != "" || in.Month != "":
		err = billing.Invalidf("charge", "is missing")
	default:
		page, err = s.Store.BillRecords(ctx, id, in.Resource, in.Type, in.Paging())
	}
	return wire.NewList(page, wire.NewRecord), err
}

type correction struct {
	Amount decimal `json:"amount" doc:"Before tax. Negative gives money back."`
	Reason string  `json:"reason,omitempty" doc:"Required, except in a preview."`
}

func (s *server) correctBill(ctx context.Context, in *correctionRequest[string, correction]) (wire.Bill, error) {
	id, errID := parseSerial[billing.BillID]("bill", in.ID)
	amount, errAmount := in.Body.Amount.amount("amount")
	if err := cmp.Or(errID, errAmount); err != nil {
		return wire.Bill{}, err
	}
	correct := s.Store.Correct
	if in.Preview {
		correct = s.Store.PreviewCorrection
	}
	b, err := correct(ctx, accounting.Correction{Bill: id, Amount: amount, Reason: in.Body.Reason, Key: in.Key})
	return withStatus(ctx, s, err, func(status system.Status) wire.Bill {
		adjustment := wire.NewBill(b, status.Catalog)
		if in.Preview {
			adjustment.ID, adjustment.IssuedAt = "", status.Now
		}
		return adjustment
	})
}
