// Package admin has the handlers of the admin console.
package admin

import (
	"meterbook/web/internal/reports"
	"meterbook/web/page"
)

// Mount adds the routes.
func Mount(r *page.Router) {
	mountWebhooks(r)
	mountChannels(r)
	mountDashboard(r)
	mountPayments(r)
	mountAccess(r)
	mountCustomers(r)
	mountCoupons(r)
	mountTaxRules(r)
	mountDocuments(r)
	reports.Mount(r)
	mountPreferences(r)
	mountRenewals(r)
	mountPauses(r)
	mountRestore(r)
	mountOperations(r)
	mountProducts(r)
	mountStart(r)
	mountImport(r)
}
