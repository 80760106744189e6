package store

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/advice"
	"meterbook/billing/book"
	"meterbook/billing/business"
	"meterbook/billing/explore"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/billing/payment"
	"meterbook/billing/subscription"
	"meterbook/billing/webhook"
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

// Deprecated: use [accounting.MaxBulkSize].
const MaxAtOnce = accounting.MaxBulkSize

// Deprecated: use [accounting.PaymentReference].
type Mention = accounting.PaymentReference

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

// Deprecated: use [auth.LinkSubmission].
type Answer = auth.LinkSubmission

// Deprecated: use [auth.Confirmation].
type Confirmation = auth.Confirmation

// Deprecated: use [auth.Invitation].
type Invitation = auth.Invitation

// Deprecated: use [auth.AdminReset].
type Rescue = auth.AdminReset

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

// Deprecated: use [metering.IncomingEvent].
type Report = metering.IncomingEvent

// Deprecated: use [metering.Retention].
type Retention = metering.Retention

// Deprecated: use [reports.Export].
type Export = reports.Export

// Deprecated: use [system.AuditFilter].
type AuditFilter = system.AuditFilter

// Deprecated: use [system.RunFilter].
type RunFilter = system.RunFilter

// Deprecated: use [system.ServerConfig].
type Serving = system.ServerConfig

// Deprecated: use [system.Status].
type Status = system.Status

// Deprecated: use [system.Health].
type Vitals = system.Health

// Deprecated: use [verify.Result].
type Proof = verify.Result

// Deprecated: use [auth.Service.ConfirmPassword].
func (s *Store) Confirm(ctx context.Context, c auth.Confirmation) error {
	return s.ConfirmPassword(ctx, c)
}

// Deprecated: use [auth.Service.ConnectIdentity].
func (s *Store) Connect(ctx context.Context, id billing.Identity, user billing.UserID) (auth.Session, error) {
	return s.ConnectIdentity(ctx, id, user)
}

// Deprecated: use [auth.Service.DeleteExpiredTokens].
func (s *Store) Sweep(ctx context.Context) (Done, error) {
	return s.DeleteExpiredTokens(ctx)
}

// Deprecated: use [auth.Service.ThrottleProviderRequest].
func (s *Store) AttemptProvider(ctx context.Context, client string) error {
	return s.ThrottleProviderRequest(ctx, client)
}

// Deprecated: use [auth.Service.RequestLink].
func (s *Store) AskForLink(
	ctx context.Context, purpose billing.LinkPurpose, address string, language billing.Language, client string,
) error {
	return s.RequestLink(ctx, purpose, address, language, client)
}

// Deprecated: use [auth.Service.SessionUser].
func (s *Store) SignedIn(ctx context.Context, token billing.Secret) (user billing.User, found bool, err error) {
	return s.SessionUser(ctx, token)
}

// Deprecated: use [system.Service.Health].
func (s *Store) Vitals(ctx context.Context) (system.Health, error) {
	return s.Health(ctx)
}

// Deprecated: use [system.Service.AuditPortalView].
func (s *Store) NoteViewing(ctx context.Context, account billing.AccountID) error {
	return s.AuditPortalView(ctx, account)
}

// Deprecated: use [system.Service.RecordRun].
func (s *Store) NoteRun(ctx context.Context, job string, took time.Duration, done Done, asker string) error {
	return s.RecordRun(ctx, job, took, done, asker)
}

// Deprecated: use [system.Service.RegisterServer].
func (s *Store) Serve(ctx context.Context, with system.ServerConfig) error {
	return s.RegisterServer(ctx, with)
}

// Deprecated: use [system.Service.AlertBackupFailure].
func (s *Store) BackupFailed(ctx context.Context, failure error) error {
	return s.AlertBackupFailure(ctx, failure)
}

// Deprecated: use [verify.Service.RequestVerification].
func (s *Store) AskToVerify(ctx context.Context) error {
	return s.RequestVerification(ctx)
}

// Deprecated: use [verify.Service.RunRequestedVerification].
func (s *Store) VerifyIfAsked(ctx context.Context) (done Done, err error) {
	return s.RunRequestedVerification(ctx)
}

// Deprecated: use [messaging.Service.Channels].
func (s *Store) Targets(ctx context.Context, account billing.AccountID) ([]notice.Target, error) {
	return s.Channels(ctx, account)
}

// Deprecated: use [messaging.Service.AddChannel].
func (s *Store) AddTarget(ctx context.Context, t notice.Target) error {
	return s.AddChannel(ctx, t)
}

// Deprecated: use [messaging.Service.RemoveChannel].
func (s *Store) RemoveTarget(ctx context.Context, id notice.TargetID) error {
	return s.RemoveChannel(ctx, id)
}

// Deprecated: use [messaging.Service.ChannelsWithDueMessages].
func (s *Store) WaitingTargets(ctx context.Context, limit int) ([]notice.Target, error) {
	return s.ChannelsWithDueMessages(ctx, limit)
}

// Deprecated: use [messaging.Service.SetChannelKinds].
func (s *Store) ChooseKinds(ctx context.Context, id notice.TargetID, kinds []notice.Kind) error {
	return s.SetChannelKinds(ctx, id, kinds)
}

// Deprecated: use [messaging.Service.RecordDeliveryAttempt].
func (s *Store) Delivered(ctx context.Context, d notice.Delivery, failure error) error {
	return s.RecordDeliveryAttempt(ctx, d, failure)
}

// Deprecated: use [messaging.Service.RecordChatAttempt].
func (s *Store) ChatTried(
	ctx context.Context, t notice.Target, d notice.Delivery, failure error, pause time.Duration,
) error {
	return s.RecordChatAttempt(ctx, t, d, failure, pause)
}

// Deprecated: use [messaging.Service.RecordWebhookAttempt].
func (s *Store) WebhookTried(ctx context.Context, d webhook.Delivery, failure error, gone bool) error {
	return s.RecordWebhookAttempt(ctx, d, failure, gone)
}

// Deprecated: use [messaging.Service.LeaseChannelTest].
func (s *Store) LeaseTest(ctx context.Context, id notice.TargetID) (notice.Target, error) {
	return s.LeaseChannelTest(ctx, id)
}

// Deprecated: use [metering.Service.UnbilledUsage].
func (s *Store) Unsettled(ctx context.Context, account billing.AccountID, effort explore.Effort) (explore.Estimate, error) {
	return s.UnbilledUsage(ctx, account, effort)
}

// Deprecated: use [accounting.Service.RunDunning].
func (s *Store) Review(ctx context.Context) (Done, error) {
	return s.RunDunning(ctx)
}

// Deprecated: use [accounting.Service.ClaimPaymentCheck].
func (s *Store) ClaimPayment(ctx context.Context) (accounting.PaymentCheck, error) {
	return s.ClaimPaymentCheck(ctx)
}

// Deprecated: use [accounting.Service.FinishPaymentCheck].
func (s *Store) FinishPayment(ctx context.Context, check accounting.PaymentCheck) error {
	return s.FinishPaymentCheck(ctx, check)
}

// Deprecated: use [accounting.Service.CheckPaymentsNow].
func (s *Store) HastenPayments(ctx context.Context) error {
	return s.CheckPaymentsNow(ctx)
}

// Deprecated: use [accounting.Service.RecordStripeWebhook].
func (s *Store) HearWebhook(ctx context.Context, ref accounting.PaymentReference) (payment.ID, error) {
	return s.RecordStripeWebhook(ctx, ref)
}

// Deprecated: use [accounting.Service.RecordStripeEvents].
func (s *Store) ReadEvents(ctx context.Context, through time.Time, refs []accounting.PaymentReference, gap bool) error {
	return s.RecordStripeEvents(ctx, through, refs, gap)
}

// Deprecated: use [accounting.Service.MergeStripeSettings].
func (s *Store) CompleteStripe(ctx context.Context, typed payment.Settings) (payment.Settings, error) {
	return s.MergeStripeSettings(ctx, typed)
}

// Deprecated: use [accounting.Service.CardsToDetach].
func (s *Store) DiscardedCards(ctx context.Context) ([]payment.Ref, error) {
	return s.CardsToDetach(ctx)
}

// Deprecated: use [accounting.Service.MarkCardDetached].
func (s *Store) ForgetCard(ctx context.Context, method payment.Ref) error {
	return s.MarkCardDetached(ctx, method)
}

// Deprecated: use [pricing.Service.CheckPublishable].
func (s *Store) Stranded(ctx context.Context, b *book.Book) error {
	return s.CheckPublishable(ctx, b)
}

// Deprecated: use [reports.Service.AccountStatus].
func (s *Store) Outlook(ctx context.Context, id billing.AccountID) (overdue.AccountStatus, error) {
	return s.AccountStatus(ctx, id)
}

// Deprecated: use [reports.Service.UpcomingRenewals].
func (s *Store) Prospects(
	ctx context.Context, f accounting.SubscriptionFilter, p billing.Paging,
) (billing.Page[subscription.UpcomingRenewal], error) {
	return s.UpcomingRenewals(ctx, f, p)
}

// Deprecated: use [reports.Service.SubscriptionCoverage].
func (s *Store) Cover(ctx context.Context, id billing.SubscriptionID, effort explore.Effort) (advice.Coverage, error) {
	return s.SubscriptionCoverage(ctx, id, effort)
}

// Deprecated: use [reports.Service.RevenueSummary].
func (s *Store) Business(ctx context.Context, from time.Time) ([]business.Position, error) {
	return s.RevenueSummary(ctx, from)
}

// Deprecated: use [reports.Service.TopRecordsByCost].
func (s *Store) DearestRecords(
	ctx context.Context, account billing.AccountID, f explore.Filter, size int, effort explore.Effort,
) (explore.Records, error) {
	return s.TopRecordsByCost(ctx, account, f, size, effort)
}

// Deprecated: use [reports.Service.RejectedEvents].
func (s *Store) Refusals(ctx context.Context, search string, p billing.Paging) (billing.Page[billing.Refusal], error) {
	return s.RejectedEvents(ctx, search, p)
}
