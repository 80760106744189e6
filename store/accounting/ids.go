package accounting

import (
	"cmp"
	"crypto/rand"
	"strings"

	"meterbook/billing"
	"meterbook/store/internal/resources"
)

// Ids are shared by all accounts, and the operator's service chooses them. A customer therefore never does:
// they could take one that the service will want, and be sent another's usage.

// generatedID returns an id with 50 random bits, which recalls a name.
func generatedID[ID ~string](name string) ID {
	return ID(billing.IDFromName(name, strings.ToLower(rand.Text()[:10])))
}

// nameResource turns the id that a customer asked for into a name, which no other live resource of theirs has.
func (c *customer) nameResource(n NewResource) (NewResource, error) {
	if !c.Actor.IsCustomer() {
		return n, nil
	}
	n.Name = cmp.Or(n.Name, string(n.ID))
	n.ID = generatedID[billing.ResourceID](n.Name)
	used, err := resources.NameInUse(c.Tx, n.Account, n.Name)
	if err == nil && used {
		err = billing.Refuse(billing.Because(billing.AlreadyExists, "a resource with the name %q already exists", n.Name).About(n.Name, "", ""))
	}
	return n, err
}

// idInUse refuses an id that an account has. Only for the same account may the caller take that as success.
func idInUse[ID ~string](c *customer, what string, id ID, owner billing.AccountID) error {
	if owner == c.account.ID {
		return taken(what, id)
	}
	return idTaken(what, id)
}

func idTaken[ID ~string](what string, id ID) error {
	return billing.Refuse(billing.Because(billing.IDTaken, "%s of another account has the id %q; choose a different id", what, id).
		About(string(id), "", ""))
}
