package ubl

import "encoding/xml"

// These types are the elements of UBL 2.1 that an invoice needs. The schema fixes the order of their fields.

type document struct {
	XMLName   xml.Name
	Namespace string `xml:"xmlns,attr"`
	Aggregate string `xml:"xmlns:cac,attr"`
	Basic     string `xml:"xmlns:cbc,attr"`

	Customization  string        `xml:"cbc:CustomizationID"`
	ID             string        `xml:"cbc:ID"`
	IssueDate      string        `xml:"cbc:IssueDate"`
	DueDate        string        `xml:"cbc:DueDate,omitempty"`
	InvoiceType    string        `xml:"cbc:InvoiceTypeCode,omitempty"`
	CreditNoteType string        `xml:"cbc:CreditNoteTypeCode,omitempty"`
	Currency       string        `xml:"cbc:DocumentCurrencyCode"`
	Period         *period       `xml:"cac:InvoicePeriod"`
	Preceding      []reference   `xml:"cac:BillingReference"`
	Seller         party         `xml:"cac:AccountingSupplierParty>cac:Party"`
	Buyer          party         `xml:"cac:AccountingCustomerParty>cac:Party"`
	PaymentMeans   *paymentMeans `xml:"cac:PaymentMeans"`
	PaymentTerms   string        `xml:"cac:PaymentTerms>cbc:Note"`
	Tax            amount        `xml:"cac:TaxTotal>cbc:TaxAmount"`
	Subtotals      []taxSubtotal `xml:"cac:TaxTotal>cac:TaxSubtotal"`
	Totals         totals        `xml:"cac:LegalMonetaryTotal"`
	InvoiceLines   []line        `xml:"cac:InvoiceLine"`
	CreditLines    []line        `xml:"cac:CreditNoteLine"`
}

type amount struct {
	Value    string `xml:",chardata"`
	Currency string `xml:"currencyID,attr"`
}

type quantity struct {
	Value string `xml:",chardata"`
	Unit  string `xml:"unitCode,attr"`
}

type identifier struct {
	ID string `xml:"cbc:ID"`
}

type period struct {
	Start string `xml:"cbc:StartDate"`
	End   string `xml:"cbc:EndDate"`
}

type reference struct {
	Invoice string `xml:"cac:InvoiceDocumentReference>cbc:ID"`
}

type party struct {
	Identification *identifier `xml:"cac:PartyIdentification"`
	Address        address     `xml:"cac:PostalAddress"`
	Tax            *partyTax   `xml:"cac:PartyTaxScheme"`
	Legal          legalEntity `xml:"cac:PartyLegalEntity"`
	Contact        *contact    `xml:"cac:Contact"`
}

type address struct {
	First   string       `xml:"cbc:StreetName,omitempty"`
	Second  string       `xml:"cbc:AdditionalStreetName,omitempty"`
	Rest    *addressLine `xml:"cac:AddressLine"`
	Country string       `xml:"cac:Country>cbc:IdentificationCode"`
}

type addressLine struct {
	Line string `xml:"cbc:Line"`
}

type partyTax struct {
	ID     string `xml:"cbc:CompanyID"`
	Scheme string `xml:"cac:TaxScheme>cbc:ID"`
}

type legalEntity struct {
	Name string `xml:"cbc:RegistrationName"`
	ID   string `xml:"cbc:CompanyID,omitempty"`
}

type contact struct {
	Email string `xml:"cbc:ElectronicMail"`
}

type paymentMeans struct {
	Code      string      `xml:"cbc:PaymentMeansCode"`
	Reference string      `xml:"cbc:PaymentID"`
	Account   string      `xml:"cac:PayeeFinancialAccount>cbc:ID"`
	Bank      *identifier `xml:"cac:PayeeFinancialAccount>cac:FinancialInstitutionBranch"`
}

type taxSubtotal struct {
	Net      amount      `xml:"cbc:TaxableAmount"`
	Tax      amount      `xml:"cbc:TaxAmount"`
	Category taxCategory `xml:"cac:TaxCategory"`
}

type taxCategory struct {
	Code       string `xml:"cbc:ID"`
	Percent    string `xml:"cbc:Percent,omitempty"`
	ReasonCode string `xml:"cbc:TaxExemptionReasonCode,omitempty"`
	Reason     string `xml:"cbc:TaxExemptionReason,omitempty"`
	Scheme     string `xml:"cac:TaxScheme>cbc:ID"`
}

type totals struct {
	Lines   amount `xml:"cbc:LineExtensionAmount"`
	Net     amount `xml:"cbc:TaxExclusiveAmount"`
	Total   amount `xml:"cbc:TaxInclusiveAmount"`
	Prepaid amount `xml:"cbc:PrepaidAmount"`
	Payable amount `xml:"cbc:PayableAmount"`
}

type line struct {
	ID       int              `xml:"cbc:ID"`
	Invoiced *quantity        `xml:"cbc:InvoicedQuantity"`
	Credited *quantity        `xml:"cbc:CreditedQuantity"`
	Net      amount           `xml:"cbc:LineExtensionAmount"`
	Period   *period          `xml:"cac:InvoicePeriod"`
	Rounding *allowanceCharge `xml:"cac:AllowanceCharge"`
	Item     item             `xml:"cac:Item"`
	Price    amount           `xml:"cac:Price>cbc:PriceAmount"`
	Base     *quantity        `xml:"cac:Price>cbc:BaseQuantity"`
}

type allowanceCharge struct {
	IsCharge bool   `xml:"cbc:ChargeIndicator"`
	Reason   string `xml:"cbc:AllowanceChargeReason"`
	Amount   amount `xml:"cbc:Amount"`
}

type item struct {
	Description string      `xml:"cbc:Description,omitempty"`
	Name        string      `xml:"cbc:Name"`
	Product     string      `xml:"cac:SellersItemIdentification>cbc:ID"`
	Tax         taxCategory `xml:"cac:ClassifiedTaxCategory"`
}
