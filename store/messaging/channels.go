package messaging

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/db"
	"meterbook/store/internal/channels"
	"meterbook/store/internal/txn"
)

const maxChannels = 10

// Channels returns the chat groups and phones that an account's notices are sent to.
func (s *Service) Channels(ctx context.Context, account billing.AccountID) ([]notice.Target, error) {
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) ([]notice.Target, error) {
		return channels.ForAccount(o.Tx, account)
	})
}

func checkKinds(kinds []notice.Kind) error {
	isUnknown := func(k notice.Kind) bool { return !slices.Contains(notice.ForAccounts, k) }
	if len(kinds) == 0 || len(kinds) > len(notice.ForAccounts) || slices.ContainsFunc(kinds, isUnknown) {
		return billing.Invalidf("", "select at least one message type")
	}
	return nil
}

// AddChannel adds a chat group or phone that some of an account's notices are sent to.
func (s *Service) AddChannel(ctx context.Context, t notice.Target) error {
	ctx = txn.ForCustomers(ctx)
	if err := cmp.Or(billing.CheckName("name", t.Name), t.Channel.CheckAddress(t.Address),
		billing.CheckText("secret", string(t.Secret)), checkKinds(t.Kinds)); err != nil {
		return err
	}
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		if _, err := o.OpenAccount(t.Account); err != nil {
			return err
		}
		if offer, err := offerSetting.Get(o.Tx); err != nil || !slices.Contains(offer.Channels(), t.Channel) {
			return cmp.Or(err, billing.Invalidf("service", "is not offered"))
		}
		switch all, err := channels.ForAccount(o.Tx, t.Account); {
		case err != nil || len(all) >= maxChannels:
			return cmp.Or(err, billing.Invalidf("", "the limit of %d has been reached; remove one first", maxChannels))
		case slices.ContainsFunc(all, func(other notice.Target) bool { return other.Address == t.Address }):
			return billing.Invalidf("address", "has already been added")
		}
		if err := channels.Insert(o.Tx, t); err != nil {
			return err
		}
		return o.Audit("channel.add", t.Account, t.Name, "%s", t.Channel)
	})
}

// findChannel returns a channel that the actor may see. It also locks the account, as queueing a notice does.
func findChannel(o *txn.Op, id notice.TargetID) (notice.Target, error) {
	t, found, err := channels.Get(o.Tx, id)
	if err != nil || !found || !o.CanSee(t.Account) {
		return notice.Target{}, cmp.Or(err, billing.Missing("channel", fmt.Sprint(id)))
	}
	_, err = o.Account(t.Account)
	return t, err
}

// SetChannelKinds sets which kinds of notice a channel gets.
func (s *Service) SetChannelKinds(ctx context.Context, id notice.TargetID, kinds []notice.Kind) error {
	ctx = txn.ForCustomers(ctx)
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		_, err := findChannel(o, id)
		if err := cmp.Or(err, checkKinds(kinds)); err != nil {
			return err
		}
		return channels.SetKinds(o.Tx, id, kinds)
	})
}

// RemoveChannel deletes a channel, and the messages that were queued for it.
func (s *Service) RemoveChannel(ctx context.Context, id notice.TargetID) error {
	ctx = txn.ForCustomers(ctx)
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		t, err := findChannel(o, id)
		if err == nil {
			err = channels.Delete(o.Tx, id)
		}
		if err != nil {
			return err
		}
		return o.Audit("channel.remove", t.Account, t.Name, "%s", t.Channel)
	})
}
