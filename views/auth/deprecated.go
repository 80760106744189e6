package auth

// Ways are what the sign-in page offers besides a password.
//
// Deprecated: use SignInMethods.
type Ways = SignInMethods
