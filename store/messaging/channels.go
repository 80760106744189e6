package messaging

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/db"
	"meterbook/store/internal/channels"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
)

const offerSetting settings.SecretKey[notice.Offer] = "channels"

const maxTargets = 10

// ChannelOffer returns which channels customers may add.
func (s *Service) ChannelOffer(ctx context.Context) (notice.Offer, error) {
	return txn.Read(txn.ForCustomers(ctx), s.db, func(o *txn.Op) (notice.Offer, error) {
		offer, err := offerSetting.Get(o.Tx)
		if o.Actor.IsCustomer() && offer.Twilio.Token != "" {
			offer.Twilio = notice.Twilio{Token: "hidden"} // They learn only that text messages are offered.
		}
		return offer, err
	})
}

var twilioSID = regexp.MustCompile(`^AC[0-9a-fA-F]{32}$`)

// SetChannelOffer changes that. An empty token keeps the stored one, and an empty SID ends text messages.
func (s *Service) SetChannelOffer(ctx context.Context, offer notice.Offer) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		before, err := offerSetting.Get(o.Tx)
		next, t := offer, offer.Twilio
		switch next.Twilio.Token = cmp.Or(t.Token, before.Twilio.Token); {
		case err != nil:
			return err
		case t.SID == "":
			next.Twilio = notice.Twilio{}
		case !twilioSID.MatchString(t.SID):
			return billing.Invalidf("sid", "must be AC followed by 32 hexadecimal digits")
		default:
			if err := cmp.Or(billing.CheckName("token", next.Twilio.Token), billing.CheckName("from", t.From)); err != nil {
				return err
			}
		}
		if err := offerSetting.Put(o.Tx, next); err != nil {
			return err
		}
		return o.Audit("channels.change", "", "", "%v", next.Channels())
	})
}

// Channels returns an account's chat groups and phones.
func (s *Service) Channels(ctx context.Context, account billing.AccountID) ([]notice.Target, error) {
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) ([]notice.Target, error) { return channels.ForAccount(o.Tx, account) })
}

func checkKinds(kinds []notice.Kind) error {
	if len(kinds) == 0 || len(kinds) > len(notice.ForAccounts) || slices.ContainsFunc(kinds, func(k notice.Kind) bool { return !slices.Contains(notice.ForAccounts, k) }) {
		return billing.Invalidf("", "select at least one message type")
	}
	return nil
}

// AddChannel has some of an account's notices sent to a chat group or phone too.
func (s *Service) AddChannel(ctx context.Context, t notice.Target) error {
	ctx = txn.ForCustomers(ctx)
	if err := cmp.Or(billing.CheckName("name", t.Name), t.Channel.CheckAddress(t.Address), billing.CheckText("secret", string(t.Secret)), checkKinds(t.Kinds)); err != nil {
		return err
	}
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		if _, err := o.Account(t.Account); err != nil {
			return err
		}
		if offer, err := offerSetting.Get(o.Tx); err != nil || !slices.Contains(offer.Channels(), t.Channel) {
			return cmp.Or(err, billing.Invalidf("service", "is not offered"))
		}
		switch all, err := channels.ForAccount(o.Tx, t.Account); {
		case err != nil || len(all) >= maxTargets:
			return cmp.Or(err, billing.Invalidf("", "the limit of %d has been reached; remove one first", maxTargets))
		case slices.ContainsFunc(all, func(other notice.Target) bool { return other.Address == t.Address }):
			return billing.Invalidf("address", "has already been added")
		}
		if err := channels.Insert(o.Tx, t); err != nil {
			return err
		}
		return o.Audit("channel.add", t.Account, t.Name, "%s", t.Channel)
	})
}

// target also locks the account, under which its notices are queued.
func target(o *txn.Op, id notice.TargetID) (notice.Target, error) {
	t, found, err := channels.Get(o.Tx, id)
	if err != nil || !found || !o.CanSee(t.Account) {
		return notice.Target{}, cmp.Or(err, billing.Missing("channel", fmt.Sprint(id)))
	}
	_, err = o.Account(t.Account)
	return t, err
}

// SetChannelKinds changes which notices a target gets.
func (s *Service) SetChannelKinds(ctx context.Context, id notice.TargetID, kinds []notice.Kind) error {
	ctx = txn.ForCustomers(ctx)
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		_, err := target(o, id)
		if err := cmp.Or(err, checkKinds(kinds)); err != nil {
			return err
		}
		return channels.SetKinds(o.Tx, id, kinds)
	})
}

// RemoveChannel deletes one, and whatever was waiting to be sent to it.
func (s *Service) RemoveChannel(ctx context.Context, id notice.TargetID) error {
	ctx = txn.ForCustomers(ctx)
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		t, err := target(o, id)
		if err == nil {
			err = channels.Delete(o.Tx, id)
		}
		if err != nil {
			return err
		}
		return o.Audit("channel.remove", t.Account, t.Name, "%s", t.Channel)
	})
}
