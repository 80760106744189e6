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

// generateID returns an id made of a name and 50 random bits.
func generateID[ID ~string](name string) ID {
	return ID(billing.IDFromName(name, strings.ToLower(rand.Text()[:10])))
}

// assignResourceID generates the id of a resource that a customer creates. The id that they asked for becomes its
// name, which no other live resource of theirs may have.
func (c *customer) assignResourceID(n NewResource) (NewResource, error) {
	if !c.Actor.IsCustomer() {
		return n, nil
	}
	n.Name = cmp.Or(n.Name, string(n.ID))
	n.ID = generateID[billing.ResourceID](n.Name)
	used, err := resources.NameInUse(c.Tx, n.Account, n.Name)
	if err == nil && used {
		err = billing.Refuse(billing.Because(billing.AlreadyExists, "a resource with the name %q already exists", n.Name).
			About(n.Name, "", ""))
	}
	return n, err
}

// errIDInUse refuses an id that exists. The code says whether the same account has it, since only then may the caller
// treat the request as done.
func errIDInUse[ID ~string](c *customer, what string, id ID, owner billing.AccountID) error {
	if owner == c.account.ID {
		return errAlreadyExists(what, id)
	}
	return errIDTaken(what, id)
}

func errAlreadyExists[ID ~string](what string, id ID) error {
	return billing.Refuse(billing.Because(billing.AlreadyExists, "%s with the id %q already exists", what, id).
		About(string(id), "", ""))
}

func errIDTaken[ID ~string](what string, id ID) error {
	return billing.Refuse(billing.Because(billing.IDTaken,
		"%s of another account has the id %q; choose a different id", what, id).About(string(id), "", ""))
}
