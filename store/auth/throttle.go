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
	providerRequestsByClient = 200
)

func passwordLimits(email billing.Email, client string) []txn.RateLimit {
	return []txn.RateLimit{
		{Name: "client " + client, Max: triesByClient},
		{Name: "client " + client + " address " + string(email), Max: triesByClientAndAddress},
		{Name: "address " + string(email), Max: triesByAddress},
	}
}

func codeLimit(u billing.User) txn.RateLimit {
	return txn.RateLimit{Name: fmt.Sprint("codes ", u.ID, u.Email), Max: codesByUser}
}
