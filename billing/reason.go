package billing

import "fmt"

// ReasonCode names a billing rule for programs, and for translation.
type ReasonCode string

// The rules that can refuse a request.
const (
	AlreadyExists     ReasonCode = "already_exists"
	IDTaken           ReasonCode = "id_taken"
	KeyReused         ReasonCode = "idempotency_key_reused"
	NotSandbox        ReasonCode = "not_sandbox"
	ClockBackwards    ReasonCode = "clock_backwards"
	StrandsData       ReasonCode = "strands_data"
	VersionReplaced   ReasonCode = "version_replaced"
	DraftChanged      ReasonCode = "draft_changed"
	BadEffectiveDate  ReasonCode = "bad_effective_date"
	OtherCurrency     ReasonCode = "other_currency"
	PlanClosed        ReasonCode = "plan_closed"
	RegionClosed      ReasonCode = "region_closed"
	OverLimit         ReasonCode = "over_limit"
	NotInPlan         ReasonCode = "not_in_plan"
	MaxResources      ReasonCode = "max_resources"
	NeedsSubscription ReasonCode = "needs_subscription"
	AccountOverdue    ReasonCode = "account_overdue"
	AccountClosed     ReasonCode = "account_closed"
	NotOverdue        ReasonCode = "not_overdue"
	AlreadyReleased   ReasonCode = "released"
	BalanceShort      ReasonCode = "insufficient_balance"
	PriceMoved        ReasonCode = "price_changed"
	NotPrepaid        ReasonCode = "not_prepaid"
	BelowMinimum      ReasonCode = "below_minimum"
	AboveMaximum      ReasonCode = "above_maximum"
	NotEnoughUnits    ReasonCode = "not_enough_units"
	ChangeIsPaid      ReasonCode = "change_is_paid"
	TrialNotOffered   ReasonCode = "trial_not_offered"
	TrialUsed         ReasonCode = "trial_used"
	PlanPrivate       ReasonCode = "plan_private"
	TermNotOffered    ReasonCode = "term_not_offered"
	TermTooLong       ReasonCode = "term_too_long"
	TermNotRunning    ReasonCode = "term_not_running"
	NoChange          ReasonCode = "no_change"
	TooLateForAuto    ReasonCode = "too_late_for_auto"
	OverBalanceLimit  ReasonCode = "balance_limit"
	NotEnoughCash     ReasonCode = "not_enough_cash"
	EventConflict     ReasonCode = "event_conflict"
	Archived          ReasonCode = "archived"
	NotSelfService    ReasonCode = "not_self_service"
	MissingDetail     ReasonCode = "missing_detail"
	NotEN16931        ReasonCode = "not_en16931"
	MoreThanBilled    ReasonCode = "more_than_billed"
)

// Reason is one rule that a request breaks. Message is for the API; pages write their own sentence from the other
// fields.
type Reason struct {
	Code    ReasonCode
	Message string
	Subject string // What it is about: an attribute, a plan, a resource.
	Have    string // The value asked for or held.
	Limit   string // The value allowed or needed.
	Case    string // Which way the rule was broken, if pages word several ways differently.
	// Resource is the resource that blocks a change to its subscription.
	Resource ResourceID
}

// Because returns a reason with a formatted message. About adds the values that pages need.
func Because(code ReasonCode, format string, args ...any) Reason {
	return Reason{Code: code, Message: fmt.Sprintf(format, args...)}
}

// About returns the reason with its Subject, Have and Limit, from which a page writes its own sentence.
func (r Reason) About(subject, have, limit string) Reason {
	r.Subject, r.Have, r.Limit = subject, have, limit
	return r
}

// In returns the reason with its Case set.
func (r Reason) In(which string) Reason {
	r.Case = which
	return r
}
