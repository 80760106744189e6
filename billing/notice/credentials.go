package notice

// Notices of a change to how one user signs in. They are mailed to that user alone, whose address is their Detail.
const (
	PasswordChanged      Kind = "password_changed"
	TwoStepEnabled       Kind = "two_step_enabled"
	TwoStepDisabled      Kind = "two_step_disabled"
	TwoStepReset         Kind = "two_step_reset" // By the staff.
	RecoveryCodesChanged Kind = "recovery_codes_changed"
	ProviderConnected    Kind = "provider_connected"
)

// AddressChanged is mailed to a user's old address when they replace it. Its Detail is the new address.
const AddressChanged Kind = "address_changed"

// ContactChanged is mailed to an account's old address when a customer replaces it. Its Detail is the new address.
const ContactChanged Kind = "contact_changed"
