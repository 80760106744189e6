package api

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/estimate"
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
	Effective string `query:"effective" doc:"The start of a period; by default the next. A first version applies at once."`
	RawBody   []byte `contentType:"application/yaml"`
}) (wire.Book, error) {
	b, err := book.Load(in.RawBody)
	if err != nil {
		return wire.Book{}, err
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
