package api

import (
	"context"
	"io"
	"net/url"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/store"
	"meterbook/store/leaving"
	"meterbook/views/wire"
	"meterbook/web/internal/download"
	"meterbook/web/internal/takeout"
)

type accountClosing struct {
	Reason        string `json:"reason,omitempty" doc:"Required, except in a preview."`
	ForfeitCredit bool   `json:"forfeit_credit,omitempty" doc:"Take away the credit that is left, instead of refusing."`
}

func (s *server) closeAccount(ctx context.Context, in *struct {
	ID      billing.AccountID `path:"id"`
	Preview bool              `query:"preview" doc:"List what is in the way, and change nothing."`
	Body    *accountClosing
}) (wire.Closure, error) {
	r := leaving.Request{Account: in.ID, Preview: in.Preview}
	if in.Body != nil {
		r.Reason, r.ForfeitCredit = in.Body.Reason, in.Body.ForfeitCredit
	}
	outcome, err := s.Store.CloseAccount(ctx, r)
	return wire.NewClosure(outcome), err
}

func (s *server) reopenAccount(ctx context.Context, in *struct {
	ID      billing.AccountID `path:"id"`
	Preview bool              `query:"preview" doc:"List what is in the way, and change nothing."`
	Reason  string            `query:"reason" doc:"Required, except in a preview."`
}) (wire.Closure, error) {
	outcome, err := s.Store.ReopenAccount(ctx, leaving.Request{Account: in.ID, Preview: in.Preview, Reason: in.Reason})
	return wire.NewClosure(outcome), err
}

type accountErasure struct {
	Reason string `json:"reason,omitempty" doc:"Required, except in a preview."`
}

func (s *server) eraseAccount(ctx context.Context, in *struct {
	ID      billing.AccountID `path:"id"`
	Preview bool              `query:"preview" doc:"Count what it would erase, and change nothing."`
	Body    *accountErasure
}) (wire.Closure, error) {
	r := leaving.Request{Account: in.ID, Preview: in.Preview}
	if in.Body != nil {
		r.Reason = in.Body.Reason
	}
	outcome, err := s.Store.EraseAccount(ctx, r)
	return wire.NewClosure(outcome), err
}

func (s *server) deleteAccount(ctx context.Context, in *struct {
	ID      billing.AccountID    `path:"id"`
	Preview bool                 `query:"preview" doc:"Count what it would delete, and change nothing."`
	Reason  string               `query:"reason" doc:"Required, except in a preview."`
	Key     store.IdempotencyKey `header:"Idempotency-Key" doc:"A repeat with the same key succeeds, and deletes nothing."`
}) (wire.Closure, error) {
	outcome, err := s.Store.DeleteAccount(ctx,
		leaving.Request{Account: in.ID, Preview: in.Preview, Reason: in.Reason, Key: in.Key})
	return wire.NewClosure(outcome), err
}

func (s *server) exportAccount(c echo.Context, _ string) error {
	ctx, id := c.Request().Context(), c.Param("id")
	if c.Request().URL.RawPath != "" { // The router has then matched the path as it was sent.
		id, _ = url.PathUnescape(id) // The server has refused a malformed one.
	}
	account := billing.AccountID(id)
	if err := s.Store.AuditExport(ctx, account, c.QueryParam("reason")); err != nil {
		return err
	}
	return download.Stream(c, takeout.FileName(account), takeout.MediaType, func(w io.Writer) error {
		return takeout.Write(ctx, w, s.Store, account)
	})
}

func documentExport(op *huma.Operation, _ huma.Registry) {
	op.Parameters = []*huma.Param{
		{Name: "id", In: "path", Required: true, Schema: &huma.Schema{Type: huma.TypeString}},
		{Name: "reason", In: "query", Description: "For the audit log.", Schema: &huma.Schema{Type: huma.TypeString}},
	}
	op.Responses["200"] = response("OK", takeout.MediaType, &huma.Schema{Type: huma.TypeString, Format: "binary"})
}
