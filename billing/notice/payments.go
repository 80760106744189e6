package notice

// Notices to an account about its card payments.
const (
	PaymentReceived   Kind = "payment_received"
	PaymentFailed     Kind = "payment_failed"
	PaymentRefunded   Kind = "payment_refunded"
	PaymentDisputed   Kind = "payment_disputed"
	PaymentReinstated Kind = "payment_reinstated"
	CardCharged       Kind = "card_charged"
	CardSaved         Kind = "card_saved"
	CardNeedsCustomer Kind = "card_authentication"
	// The order that a payment was made for has been placed, or could not be.
	OrderCompleted Kind = "order_completed"
	OrderFailed    Kind = "order_failed"
)

// Alerts to the staff about card payments.
const (
	DisputeOpened    Kind = "dispute_opened"
	RefundFailed     Kind = "refund_failed"
	StripeKeyRefused Kind = "stripe_key_refused"
	PaymentMismatch  Kind = "payment_mismatch"
)
