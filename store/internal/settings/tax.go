package settings

import "meterbook/billing/tax"

// TaxRules is the operator's table. Each account's row has a copy of the rate that it gives, so no bill reads it.
const TaxRules Key[tax.Rules] = "tax_rules"
