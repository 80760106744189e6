package store

import (
	"meterbook/store/accounting"
	"meterbook/store/auth"
	"meterbook/store/metering"
	"meterbook/store/reports"
	"meterbook/store/system"
	"meterbook/store/verify"
)

// The released names of what now lives in the packages below.

// Deprecated: use [accounting.AccountFilter].
type AccountFilter = accounting.AccountFilter

// Deprecated: use [accounting.Cancellation].
type Cancellation = accounting.Cancellation

// Deprecated: use [accounting.CardRefund].
type CardRefund = accounting.CardRefund

// Deprecated: use [accounting.Change].
type Change = accounting.Change

// Deprecated: use [accounting.Checkout].
type Checkout = accounting.Checkout

// Deprecated: use [accounting.Consent].
type Consent = accounting.Consent

// Deprecated: use [accounting.Correction].
type Correction = accounting.Correction

// Deprecated: use [accounting.MaxAtOnce].
const MaxAtOnce = accounting.MaxAtOnce

// Deprecated: use [accounting.Mention].
type Mention = accounting.Mention

// Deprecated: use [accounting.NewAccount].
type NewAccount = accounting.NewAccount

// Deprecated: use [accounting.NewResource].
type NewResource = accounting.NewResource

// Deprecated: use [accounting.PaymentCheck].
type PaymentCheck = accounting.PaymentCheck

// Deprecated: use [accounting.PaymentFilter].
type PaymentFilter = accounting.PaymentFilter

// Deprecated: use [accounting.Payout].
type Payout = accounting.Payout

// Deprecated: use [accounting.Purchase].
type Purchase = accounting.Purchase

// Deprecated: use [accounting.Renewal].
type Renewal = accounting.Renewal

// Deprecated: use [accounting.ResourceFilter].
type ResourceFilter = accounting.ResourceFilter

// Deprecated: use [accounting.SubscriptionFilter].
type SubscriptionFilter = accounting.SubscriptionFilter

// Deprecated: use [accounting.TopUp].
type TopUp = accounting.TopUp

// Deprecated: use [auth.Answer].
type Answer = auth.Answer

// Deprecated: use [auth.Confirmation].
type Confirmation = auth.Confirmation

// Deprecated: use [auth.Invitation].
type Invitation = auth.Invitation

// Deprecated: use [auth.Rescue].
type Rescue = auth.Rescue

// Deprecated: use [auth.Session].
type Session = auth.Session

// Deprecated: use [auth.SessionTime].
const SessionTime = auth.SessionTime

// Deprecated: use [metering.ErrRevoked].
var ErrRevoked = metering.ErrRevoked

// Deprecated: use [metering.Import].
type Import = metering.Import

// Deprecated: use [metering.MaxBatch].
const MaxBatch = metering.MaxBatch

// Deprecated: use [metering.Outcome].
type Outcome = metering.Outcome

// Deprecated: use [metering.Report].
type Report = metering.Report

// Deprecated: use [metering.Retention].
type Retention = metering.Retention

// Deprecated: use [reports.Export].
type Export = reports.Export

// Deprecated: use [system.AuditFilter].
type AuditFilter = system.AuditFilter

// Deprecated: use [system.RunFilter].
type RunFilter = system.RunFilter

// Deprecated: use [system.Serving].
type Serving = system.Serving

// Deprecated: use [system.Status].
type Status = system.Status

// Deprecated: use [system.Vitals].
type Vitals = system.Vitals

// Deprecated: use [verify.Proof].
type Proof = verify.Proof
