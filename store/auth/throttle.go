package auth

import (
	"fmt"

	"meterbook/billing"
	"meterbook/store/internal/txn"
)

// How many tries a window allows. The limit on passwords for an address is high,
// so that a stranger cannot cheaply lock its owner out.
const (
	triesByClientAndAddress  = 10
	triesByClient            = 50
	triesByAddress           = 100
	codesByUser              = 5
	mailsByClient            = 20
	mailsByAddress           = 3
	invitationsByAccount     = 30
	addressChangesBySignIn   = 5
	accountsBySignIn         = 10
	providerRequestsByClient = 200
)

func passwordLimits(email billing.Email, client string) []txn.RateLimit {
	return []txn.RateLimit{
		{Name: "client " + client, Max: triesByClient},
		{Name: "client " + client + " address " + string(email), Max: triesByClientAndAddress},
		{Name: "address " + string(email), Max: triesByAddress},
	}
}

func mailLimits(email billing.Email, client string) []txn.RateLimit {
	return []txn.RateLimit{
		{Name: "mails from " + client, Max: mailsByClient}, {Name: "mails to " + string(email), Max: mailsByAddress},
	}
}

func codeLimit(u billing.User) txn.RateLimit {
	return txn.RateLimit{Name: fmt.Sprint("codes ", u.SignIn(), u.Email), Max: codesByUser}
}
