package api

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/estimate"
	"meterbook/billing/rerating"
	"meterbook/store/pricing"
	"meterbook/store/system"
	"meterbook/views/wire"
)

// withStatus returns err if the operation failed, and otherwise builds the response from the clock and the catalog.
// They are read after the operation, so the catalog has every version that its result can name.
func withStatus[T any](ctx context.Context, s *server, err error, build func(system.Status) T) (response T, _ error) {
	if err != nil {
		return response, err
	}
	status, err := s.Store.Status(ctx)
	if err != nil {
		return response, err
	}
	return build(status), nil
}

func (s *server) publishBook(ctx context.Context, in *struct {
	Effective string            `query:"effective" doc:"The start of a period; by default the next. A first version applies at once."`
	Replaces  billing.Version   `query:"replaces" minimum:"1" doc:"Publish a corrected edition for this version's whole span, and re-rate its periods."`
	Reason    string            `query:"reason" doc:"Required with replaces. Customers see it."`
	Preview   bool              `query:"preview" doc:"With replaces, list who would pay more or less, and change nothing."`
	After     billing.AccountID `query:"after" doc:"With preview, the next of the page before."`
	RawBody   []byte            `contentType:"application/yaml"`
}) (wire.Book, error) {
	b, err := book.Load(in.RawBody)
	if err != nil {
		return wire.Book{}, err
	}
	switch {
	case in.Replaces == 0 && (in.Preview || in.Reason != ""):
		return wire.Book{}, billing.Invalidf("replaces", "is missing")
	case in.After != "" && !in.Preview: // A request for a preview's next page must not publish.
		return wire.Book{}, billing.Invalidf("preview", "is missing")
	case in.Replaces != 0 && in.Effective != "":
		return wire.Book{}, billing.Invalidf("effective", "cannot be chosen for a corrected edition, which has its version's span")
	case in.Preview:
		return s.previewEdition(ctx, pricing.EditionPreview{Book: b, Replaces: in.Replaces, After: in.After}, in.Reason)
	case in.Replaces != 0:
		e, err := s.Store.PublishCorrection(ctx, b, in.Replaces, in.Reason)
		if err != nil {
			return wire.Book{}, err
		}
		return wire.NewBook(e), nil
	}
	effective, err := queryTime("effective", in.Effective, b.Zone)
	if err != nil {
		return wire.Book{}, err
	}
	e, err := s.Store.Publish(ctx, b, effective)
	if err != nil {
		return wire.Book{}, err
	}
	return wire.NewBook(e), nil
}

// previewTime is how long one request works on the preview of a corrected edition before it ends the page.
const previewTime = 10 * time.Second

func (s *server) previewEdition(ctx context.Context, asked pricing.EditionPreview, reason string) (wire.Book, error) {
	asked.Limit = previewTime
	e, page, err := s.Store.PreviewEdition(ctx, asked)
	if err != nil {
		return wire.Book{}, err
	}
	e.Reason = reason
	return wire.NewPreviewedBook(e, page), nil
}

func (s *server) listReratings(ctx context.Context, in *byProduct) (wire.List[wire.Rerating], error) {
	all, err := s.Store.Reratings(ctx, in.Product)
	return withStatus(ctx, s, err, func(status system.Status) wire.List[wire.Rerating] {
		return wire.NewList(billing.Page[rerating.Progress]{Items: all}, func(p rerating.Progress) wire.Rerating {
			return wire.NewRerating(p, status.Catalog)
		})
	})
}

func (s *server) listBooks(ctx context.Context, _ *struct{}) (wire.List[wire.Book], error) {
	return withStatus(ctx, s, nil, func(status system.Status) wire.List[wire.Book] {
		return bookList(status.Catalog.Current(status.Now))
	})
}

func bookList(editions []*catalog.Edition) wire.List[wire.Book] {
	return wire.NewList(billing.Page[*catalog.Edition]{Items: editions}, wire.NewBook)
}

type byProduct struct {
	Product billing.ProductID `path:"product"`
}

func (s *server) listBookVersions(ctx context.Context, in *byProduct) (list wire.List[wire.Book], err error) {
	status, err := s.Store.Status(ctx)
	if err != nil {
		return list, err
	}
	list = bookList(status.Catalog.Editions(in.Product))
	if len(list.Items) == 0 {
		return list, billing.Missing("product", in.Product)
	}
	return list, nil
}

// edition returns a version of a price book, or for 0 the current one.
func (s *server) edition(
	ctx context.Context, product billing.ProductID, version billing.Version,
) (*catalog.Edition, error) {
	status, err := s.Store.Status(ctx)
	if err != nil {
		return nil, err
	}
	switch editions := status.Catalog.Editions(product); {
	case len(editions) == 0:
		return nil, billing.Missing("product", product)
	case version == 0:
		return status.Catalog.At(product, status.Now), nil
	case int(version) > len(editions):
		return nil, billing.Missing(fmt.Sprintf("version %d of the product", version), product)
	}
	return status.Catalog.Version(product, version), nil
}

func (s *server) getBook(ctx context.Context, in *struct {
	Product billing.ProductID `path:"product"`
	Version billing.Version   `query:"version" minimum:"1" doc:"By default the one in force."`
}) (wire.Book, error) {
	e, err := s.edition(ctx, in.Product, in.Version)
	if err != nil {
		return wire.Book{}, err
	}
	return wire.NewWholeBook(e), nil
}

// publicEdition returns the current version of a price book as the public sees it, since a calculator is for anyone.
func (s *server) publicEdition(ctx context.Context, product billing.ProductID) (*catalog.Edition, error) {
	status, err := s.Store.Status(ctx)
	if err != nil {
		return nil, err
	}
	if e := status.Catalog.VisibleTo(nil).At(product, status.Now); e != nil {
		return e, nil
	}
	return nil, billing.Missing("product", product)
}

func (s *server) getCalculator(ctx context.Context, in *byProduct) (wire.Calculator, error) {
	e, err := s.publicEdition(ctx, in.Product)
	if err != nil {
		return wire.Calculator{}, err
	}
	return wire.NewCalculator(e), nil
}

type estimateRequest struct {
	Inputs billing.Data `json:"inputs,omitempty" doc:"By the calculator's ids, as people type them: 50 TB, 1,024, 1.5k. The rest take their defaults."`
}

func (s *server) estimate(ctx context.Context, in *struct {
	Product billing.ProductID `path:"product"`
	Body    estimateRequest
}) (wire.Estimate, error) {
	e, err := s.publicEdition(ctx, in.Product)
	if err != nil {
		return wire.Estimate{}, err
	}
	inputs := estimate.Inputs{}
	for key, value := range in.Body.Inputs {
		inputs[key] = value.Text
	}
	result := estimate.Make(e.Book, inputs)
	var faults []fault
	for _, key := range result.Unknown {
		faults = append(faults, fault{
			Field:   fmt.Sprintf("inputs.%.60s", key),
			Message: "is not an input of this calculator; one that is per_row needs its row, as in name.1",
		})
	}
	for _, p := range result.Problems {
		faults = append(faults, fault{Field: strings.TrimSuffix("inputs."+p.Key, "."), Message: p.Message})
	}
	if len(faults) > 0 {
		return wire.Estimate{}, validationProblem(http.StatusUnprocessableEntity, faults)
	}
	return wire.NewEstimate(e, result), nil
}
