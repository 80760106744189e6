package messaging

import (
	"cmp"
	"context"
	"regexp"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/db"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
)

const offerSetting settings.SecretKey[notice.Offer] = "channels"

// ChannelOffer returns which kinds of channel customers may add.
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

// SetChannelOffer sets which kinds of channel customers may add. An empty Twilio token keeps the stored one, and an
// empty SID turns text messages off.
func (s *Service) SetChannelOffer(ctx context.Context, offer notice.Offer) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		before, err := offerSetting.Get(o.Tx)
		next, t := offer, offer.Twilio
		next.Twilio.Token = cmp.Or(t.Token, before.Twilio.Token)
		switch {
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
