package api

import (
	"cmp"
	"context"
	"slices"

	"meterbook/billing"
	"meterbook/billing/budget"
	"meterbook/billing/explore"
	"meterbook/views/wire"
)

func (s *server) getAccountUsage(ctx context.Context, in *byID[billing.AccountID]) (wire.AccountUsage, error) {
	u, err := s.Store.AccountUsage(ctx, in.ID, explore.Thorough)
	return wire.NewAccountUsage(u), err
}

func (s *server) getResourceUsage(ctx context.Context, in *byID[billing.ResourceID]) (wire.ResourceUsage, error) {
	gauges, err := s.Store.ResourceUsage(ctx, in.ID)
	return wire.NewResourceUsage(gauges), err
}

func (s *server) listBudgets(ctx context.Context, in *byID[billing.AccountID]) (wire.List[wire.Budget], error) {
	all, err := s.Store.Budgets(ctx, in.ID)
	return wire.NewList(billing.Page[budget.Standing]{Items: all}, wire.NewBudget), err
}

type newBudget struct {
	Product         billing.ProductID `json:"product,omitempty" doc:"By default the budget is for the whole account."`
	Amount          decimal           `json:"amount" doc:"For each calendar month, with tax."`
	Percents        []int64           `json:"percents,omitempty" doc:"A notice is sent at each. Up to 10, each from 1 to 1000."`
	AlertOnForecast bool              `json:"alert_on_forecast,omitempty" doc:"A notice is sent when the forecast exceeds the amount."`
	Stop            bool              `json:"stop,omitempty" doc:"Resources are not served once the amount is spent."`
}

func (s *server) setBudget(ctx context.Context, in *struct {
	ID   billing.AccountID `path:"id"`
	Body newBudget
}) (wire.Budget, error) {
	n := in.Body
	amount, err := n.Amount.amount("amount")
	if err != nil {
		return wire.Budget{}, err
	}
	b := budget.Budget{Product: n.Product, Amount: amount, Percents: n.Percents, Forecast: n.AlertOnForecast, Stop: n.Stop}
	if err := s.Store.SetBudget(ctx, in.ID, b); err != nil {
		return wire.Budget{}, err
	}
	all, err := s.Store.Budgets(ctx, in.ID)
	i := slices.IndexFunc(all, func(b budget.Standing) bool { return b.Product == n.Product })
	if i < 0 { // Someone has just removed it.
		return wire.Budget{}, cmp.Or(err, billing.Missing("budget", n.Product))
	}
	return wire.NewBudget(all[i]), nil
}

func (s *server) removeBudget(ctx context.Context, in *struct {
	ID      billing.AccountID `path:"id"`
	Product billing.ProductID `query:"product" doc:"By default the whole account's budget is removed."`
}) (wire.List[wire.Budget], error) {
	if err := s.Store.RemoveBudget(ctx, in.ID, in.Product); err != nil {
		return wire.List[wire.Budget]{}, err
	}
	return s.listBudgets(ctx, &byID[billing.AccountID]{in.ID})
}
