package notice

// Notices of a change to how one user signs in. They are mailed to that user alone, whose address is their Detail.
const (
	PasswordChanged      Kind = "password_changed"
	TwoStepEnabled       Kind = "two_step_enabled"
	TwoStepDisabled      Kind = "two_step_disabled"
	RecoveryCodesChanged Kind = "recovery_codes_changed"
	ProviderConnected    Kind = "provider_connected"
)

// ContactChanged is mailed to an account's old address when a customer replaces it. Its Detail is the new address.
const ContactChanged Kind = "contact_changed"
