package operations

// BusinessKind is what an operator says that they sell. It decides only the steps of the setup checklist.
type BusinessKind string

// The kinds. It is empty until one is chosen.
const (
	PrepaidAPI    BusinessKind = "api"
	Subscriptions BusinessKind = "subscriptions"
	Hosting       BusinessKind = "hosting"
	Transactions  BusinessKind = "transactions"
	OtherBusiness BusinessKind = "other"
)

// BusinessKinds returns the kinds in the order in which they are offered.
func BusinessKinds() []BusinessKind {
	return []BusinessKind{PrepaidAPI, Subscriptions, Hosting, Transactions, OtherBusiness}
}

// Sample returns the name of the sample price book that such a business starts from.
func (k BusinessKind) Sample() string {
	switch k {
	case PrepaidAPI:
		return "llm"
	case Subscriptions:
		return "saas"
	case Hosting:
		return "vps"
	case Transactions:
		return "payments"
	default:
		return "starter"
	}
}
