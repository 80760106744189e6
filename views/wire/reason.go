package wire

import "meterbook/billing"

// Reason is one reason why a billing rule refuses a request.
type Reason struct {
	Code     billing.ReasonCode `json:"code" example:"insufficient_balance"`
	Message  string             `json:"message"`
	Subject  string             `json:"subject,omitempty" doc:"The attribute, plan or id that it is about."`
	Resource billing.ResourceID `json:"resource,omitempty" doc:"The one that stands in the way of its subscription's change."`
}

// NewReasons converts the reasons of a refusal.
func NewReasons(reasons []billing.Reason) []Reason {
	return mapSlice(reasons, func(r billing.Reason) Reason { return Reason{r.Code, r.Message, r.Subject, r.Resource} })
}
