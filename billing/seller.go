package billing

// Seller is the operator's details as customers see them. It is stored as JSON, so the names are fixed.
type Seller struct {
	Name     string `json:"name"`
	Address  string `json:"address,omitempty"`
	TaxID    string `json:"tax_id,omitempty"`
	Email    Email  `json:"email,omitempty"`
	Transfer string `json:"transfer,omitempty"` // How to pay by bank transfer.
}
