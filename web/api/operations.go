package api

import (
	"meterbook/billing/book"
	"meterbook/billing/brand"
	"meterbook/views/ubl"
	"meterbook/web/internal/printable"
)

func (s *server) operations() []operation {
	return []operation{
		{"getOpenAPI", "GET /openapi.json", public, "This document", raw(0, s.openAPI, documentOpenAPI)},

		{"publishBook", "POST /books", full, "Publish a price book", typed(s.publishBook).upTo(book.MaxBytes)},
		{"listBooks", "GET /books", reading, "List the current price books", typed(s.listBooks)},
		{"getBook", "GET /books/{product}", reading, "Get a price book with its YAML", typed(s.getBook)},
		{
			"listBookVersions", "GET /books/{product}/versions", reading, "List a price book's versions",
			typed(s.listBookVersions),
		},
		{
			"listReratings", "GET /books/{product}/reratings", reading, "Follow the re-rating after each corrected edition",
			typed(s.listReratings),
		},
		{
			"getCalculator", "GET /books/{product}/calculator", reading, "Describe the inputs of an estimate",
			typed(s.getCalculator),
		},
		{
			"estimate", "POST /books/{product}/estimates", reading, "Estimate what usage would cost on each plan",
			typed(s.estimate),
		},

		{"createAccount", "POST /accounts", full, "Create an account", typed(s.createAccount)},
		{"listAccounts", "GET /accounts", reading, "List accounts", typed(s.listAccounts)},
		{"getAccount", "GET /accounts/{id}", reading, "Get an account with its balance", typed(s.getAccount)},
		{
			"editAccount", "PATCH /accounts/{id}", full, "Change an account's details, terms and limits",
			typed(s.editAccount),
		},
		{"deleteAccount", "DELETE /accounts/{id}", full, "Delete an account that was never used", typed(s.deleteAccount)},
		{
			"exportAccount", "GET /accounts/{id}/export", reading, "Get all of an account's data as a zip",
			raw(0, s.exportAccount, documentExport),
		},
		{"closeAccount", "POST /accounts/{id}/closure", full, "Close an account", typed(s.closeAccount)},
		{"reopenAccount", "DELETE /accounts/{id}/closure", full, "Reopen a closed account", typed(s.reopenAccount)},
		{"eraseAccount", "POST /accounts/{id}/erasure", full, "Erase a closed account's personal data", typed(s.eraseAccount)},
		{"topUp", "POST /accounts/{id}/top-ups", full, "Record cash or grant credit", typed(s.topUp)},
		{"payOut", "POST /accounts/{id}/payouts", full, "Record a cash payout", typed(s.payOut)},
		{"reverseEntry", "POST /accounts/{id}/reversals", full, "Take back a top-up, credit or write-off", typed(s.reverse)},
		{"writeOff", "POST /accounts/{id}/write-offs", full, "Book an account's debt as bad debt", typed(s.writeOff)},
		{
			"remindDebtor", "POST /accounts/{id}/reminders", full, "Remind an overdue account of its debt",
			typed(s.remindDebtor),
		},
		{
			"createPortalLink", "POST /accounts/{id}/portal-links", full,
			"Create a one-time sign-in link for the customer", typed(s.createPortalLink),
		},
		{"listUsers", "GET /accounts/{id}/users", reading, "List an account's users", typed(s.listUsers)},
		{"editUser", "PATCH /accounts/{id}/users/{user}", full, "Change a user's role", typed(s.editUser)},
		{"removeUser", "DELETE /accounts/{id}/users/{user}", full, "Remove a user from an account", typed(s.removeUser)},
		{"inviteUser", "POST /accounts/{id}/users/invitations", full, "Invite someone to an account", typed(s.inviteUser)},
		{
			"listInvitations", "GET /accounts/{id}/users/invitations", reading, "List an account's open invitations",
			typed(s.listInvitations),
		},
		{
			"resendInvitation", "POST /accounts/{id}/users/invitations/{invitation}/resend", full,
			"Send an invitation again, with a new link", typed(s.resendInvitation),
		},
		{
			"withdrawInvitation", "DELETE /accounts/{id}/users/invitations/{invitation}", full, "Withdraw an invitation",
			typed(s.withdrawInvitation),
		},
		{"listBills", "GET /accounts/{id}/bills", reading, "List an account's bills", typed(s.listBills)},
		{"listOrders", "GET /accounts/{id}/orders", reading, "List an account's orders", typed(s.listOrders)},
		{
			"listAccountInvoices", "GET /accounts/{id}/invoices", reading, "List an account's invoices",
			typed(s.listAccountInvoices),
		},
		{"listLedger", "GET /accounts/{id}/ledger", reading, "List an account's balance transactions", typed(s.listLedger)},
		{"listNotices", "GET /accounts/{id}/notices", reading, "List an account's notices", typed(s.listNotices)},
		{
			"getAccountUsage", "GET /accounts/{id}/usage", anyKey, "Get an account's unbilled usage and available funds",
			typed(s.getAccountUsage),
		},
		{"listBudgets", "GET /accounts/{id}/budgets", reading, "List an account's budgets", typed(s.listBudgets)},
		{"setBudget", "POST /accounts/{id}/budgets", full, "Add or replace a budget", typed(s.setBudget)},
		{
			"removeBudget", "DELETE /accounts/{id}/budgets", full, "Remove a budget, and list those that remain",
			typed(s.removeBudget),
		},

		{
			"pauseAccountCollections", "POST /accounts/{id}/collections/pause", full,
			"Pause an account's collections", typed(s.pauseAccount),
		},
		{
			"resumeAccountCollections", "DELETE /accounts/{id}/collections/pause", full,
			"End an account's pause early", typed(s.resumeAccount),
		},
		{"pauseCollections", "POST /collections/pause", full, "Pause every account's collections", typed(s.pauseAll)},
		{
			"resumeCollections", "DELETE /collections/pause", full, "End the pause of every account early",
			typed(s.resumeAll),
		},
		{
			"listCollectionPauses", "GET /collections/pauses", reading, "List the active collection pauses",
			typed(s.listPauses),
		},

		{"createCoupon", "POST /coupons", full, "Create a coupon", typed(s.createCoupon)},
		{"listCoupons", "GET /coupons", reading, "List coupons", typed(s.listCoupons)},
		{"getCoupon", "GET /coupons/{code}", reading, "Get a coupon", typed(s.getCoupon)},
		{"endCoupon", "DELETE /coupons/{code}", full, "Stop a coupon from being redeemed", typed(s.endCoupon)},
		{
			"listCouponRedemptions", "GET /coupons/{code}/redemptions", reading, "List a coupon's redemptions",
			typed(s.listCouponRedemptions),
		},
		{"redeemCoupon", "POST /accounts/{id}/redemptions", full, "Redeem a coupon", typed(s.redeemCoupon)},
		{
			"listRedemptions", "GET /accounts/{id}/redemptions", reading, "List an account's redemptions",
			typed(s.listRedemptions),
		},
		{
			"endRedemption", "DELETE /accounts/{id}/redemptions/{code}", full, "End an account's coupon discount now",
			typed(s.endRedemption),
		},
		{"createCommitment", "POST /accounts/{id}/commitments", full, "Create a commitment", typed(s.createCommitment)},
		{
			"listCommitments", "GET /accounts/{id}/commitments", reading, "List an account's commitments",
			typed(s.listCommitments),
		},
		{
			"getCommitment", "GET /accounts/{id}/commitments/{commitment}", reading, "Get a commitment with its progress",
			typed(s.getCommitment),
		},
		{
			"endCommitment", "DELETE /accounts/{id}/commitments/{commitment}", full, "End a commitment",
			typed(s.endCommitment),
		},

		{"createResource", "POST /resources", full, "Create a resource", typed(s.createResource)},
		{"listResources", "GET /resources", reading, "List resources", typed(s.listResources)},
		{
			"getResource", "GET /resources/{id}", anyKey,
			"Ask whether to serve a resource, and within which limits", typed(s.getResource),
		},
		{
			"getResourceUsage", "GET /resources/{id}/usage", anyKey,
			"Get how much is used of a resource's quotas and included quantities", typed(s.getResourceUsage),
		},
		{
			"changeResource", "PATCH /resources/{id}", full, "Change a resource's plan, attributes or start",
			typed(s.changeResource),
		},
		{"releaseResource", "DELETE /resources/{id}", full, "Release a resource permanently", typed(s.releaseResource)},
		{
			"suspendResource", "POST /resources/{id}/suspension", full, "Suspend a resource manually",
			typed(s.setSuspended(true)),
		},
		{
			"resumeResource", "DELETE /resources/{id}/suspension", full, "Lift a manual suspension",
			typed(s.setSuspended(false)),
		},
		{
			"postponeRelease", "POST /resources/{id}/postponements", full, "Postpone a release for non-payment or expiry",
			typed(s.postponeRelease),
		},

		{"sendEvents", "POST /events", sending, "Report usage", raw(maxEventsBytes, s.sendEvents, documentEvents)},
		{
			"sendLagoBatch", "POST /events/batch", sending, "Report usage as a Lago batch",
			raw(maxEventsBytes, s.sendLagoBatch, documentLagoBatch),
		},
		{
			"sendCollectorEvents", "POST /collector/api/v1/events", sending,
			"Report usage from a sender that retries every error",
			raw(maxEventsBytes, s.sendCollectorEvents, documentCollectorEvents),
		},
		{"listRefusedEvents", "GET /events/refused", reading, "List the latest rejected events", typed(s.listRefusedEvents)},
		{"voidEvent", "POST /events/voids", full, "Void an event that was reported in error", typed(s.voidEvent)},

		{"getBill", "GET /bills/{id}", reading, "Get a bill with its calculation", typed(s.getBill)},
		{"getBillPDF", "GET /bills/{id}/pdf", reading, "Get a bill as a PDF", pdfHandler(s, "bill", printable.Bill)},
		{
			"listBillRecords", "GET /bills/{id}/records", reading, "List a bill's usage records for one resource",
			typed(s.listBillRecords),
		},
		{"correctBill", "POST /bills/{id}/corrections", full, "Correct a bill with an adjustment", typed(s.correctBill)},

		{"purchase", "POST /subscriptions", full, "Buy a subscription", typed(s.purchase)},
		{
			"listSubscriptions", "GET /subscriptions", reading, "List subscriptions, soonest expiry first",
			typed(s.listSubscriptions),
		},
		{"getSubscription", "GET /subscriptions/{id}", reading, "Get a subscription", typed(s.getSubscription)},
		{
			"setRenewal", "PATCH /subscriptions/{id}", full, "Change how a subscription is renewed, or schedule a change",
			typed(s.setRenewal),
		},
		{
			"changeSubscription", "POST /subscriptions/{id}/changes", full, "Upgrade or downgrade a subscription",
			typed(s.changeSubscription),
		},
		{"renew", "POST /subscriptions/{id}/renewals", full, "Renew a subscription", typed(s.renew)},
		{
			"cancel", "POST /subscriptions/{id}/cancellation", full, "End a subscription now, with its refund",
			typed(s.cancel),
		},
		{
			"remind", "POST /subscriptions/{id}/reminders", full, "Remind the customer of a subscription's expiry",
			typed(s.remind),
		},
		{"getOrder", "GET /orders/{id}", reading, "Get an order", typed(s.getOrder)},
		{"correctOrder", "POST /orders/{id}/corrections", full, "Give back some of an order", typed(s.correctOrder)},
		{"getOrderPDF", "GET /orders/{id}/pdf", reading, "Get an order as a PDF", pdfHandler(s, "order", printable.Order)},

		{"getSeller", "GET /seller", reading, "Get the seller's details", typed(s.getSeller)},
		{"setSeller", "PUT /seller", full, "Replace the seller's details", typed(s.setSeller)},
		{"getTaxRules", "GET /tax-rules", reading, "Get the tax rules", typed(s.getTaxRules)},
		{"setTaxRules", "PUT /tax-rules", full, "Replace the tax rules", typed(s.setTaxRules)},

		{"listInvoices", "GET /invoices", reading, "List every account's invoices by number", typed(s.listInvoices)},
		{"getInvoice", "GET /invoices/{id}", reading, "Get an invoice with its bills and orders", typed(s.getInvoice)},
		{
			"getInvoicePDF", "GET /invoices/{id}/pdf", reading, "Get an invoice as a PDF",
			pdfHandler(s, "invoice", printable.Invoice),
		},
		{
			"getInvoiceUBL", "GET /invoices/{id}/ubl", reading, "Get an invoice in UBL 2.1, by EN 16931",
			raw(0, s.getInvoiceUBL, documentDownload(ubl.MediaType)),
		},

		{"getBrand", "GET /brand", reading, "Get the logo, accent colour and links", typed(s.getBrand)},
		{"editBrand", "PATCH /brand", full, "Change the accent colour, links and framing sites", typed(s.editBrand)},
		{"setLogo", "POST /brand/logo", full, "Upload the logo", raw(brand.MaxLogoBytes, s.setLogo, documentLogo)},
		{"removeLogo", "DELETE /brand/logo", full, "Remove the logo", typed(s.removeLogo)},

		{"getReport", "GET /reports/{name}", reading, "Get a month's report", raw(0, s.getReport, documentReport)},

		{"listAudit", "GET /audit", reading, "List who changed money, prices or access", typed(s.listAudit)},
		{"getClock", "GET /clock", reading, "Read the billing clock", typed(s.getClock)},
		{"advanceClock", "POST /clock", full, "Move a sandbox's clock, running all that falls due", typed(s.advanceClock)},
		{"confirmClock", "POST /clock/confirmation", full, "Confirm a jump of the system clock", typed(s.confirmClock)},
	}
}

func (h handler) upTo(maxBody int64) handler {
	h.maxBody = maxBody
	return h
}
