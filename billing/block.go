package billing

// Blocks is a set of reasons for which a resource is not served, although it is not suspended. It is stored as a
// number, so the values are fixed.
type Blocks int64

// The reasons.
const (
	NoFunds    Blocks = 1 << iota // Its plan needs funds, and none are available.
	OverQuota                     // The account has reached a quota of its plan.
	OverBudget                    // The account has reached a budget that stops service.
)

// The causes that name them.
const (
	ByNoFunds Cause = "no_funds"
	ByQuota   Cause = "over_quota"
	ByBudget  Cause = "over_budget"
)

// Causes lists the reasons in the set.
func (b Blocks) Causes() (causes []Cause) {
	for i, cause := range []Cause{ByNoFunds, ByQuota, ByBudget} {
		if b&(1<<i) != 0 {
			causes = append(causes, cause)
		}
	}
	return causes
}

// Causes lists why a resource is suspended, and then why it is blocked. A released one is not blocked.
func (r Resource) Causes() []Cause {
	causes := append([]Cause{}, r.Holds.Causes()...) // An empty list in JSON, not null.
	if r.State() == Released {
		return causes
	}
	return append(causes, r.Blocks.Causes()...)
}
