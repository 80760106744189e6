// Package admin answers the requests of the operator's staff.
package admin

import "meterbook/web/page"

// Mount adds the routes.
func Mount(r *page.Router) {
	r.GET("/admin", page.StaffSees, dashboard)
	mountWebhooks(r)
	mountChannels(r)
	mountDashboard(r)
	mountAccess(r)
	mountCustomers(r)
	mountRenewals(r)
	mountOperations(r)
}
