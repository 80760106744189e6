package system_test

import (
	"bytes"
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/payment"
	"meterbook/billing/webhook"
	"meterbook/store"
	"meterbook/store/auth"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
	"meterbook/store/system"
)

const totpValue = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"

var oldKey, newKey = strings.Repeat("old key ", 5), strings.Repeat("new key ", 5)

// server opens a shop's database once more, as another process with some keys would.
func server(s *Shop, keys string) *store.Store {
	s.T.Helper()
	st := Must(store.Open(s.Ctx, s.Location, store.Options{Disposable: true, SecretKeys: keys}))
	s.T.Cleanup(func() { s.OK(st.Close()) })
	return st
}

// storeSecrets sets up one of everything that has a secret, and returns them. The tag makes them differ.
func storeSecrets(s *Shop, st *store.Store, tag string) []string {
	secret := func(prefix string) billing.Secret { return billing.Secret(prefix + "Hidden" + tag) }
	s.OK(st.ConnectStripe(s.Ctx, payment.Settings{Key: secret("sk_test_"), SigningSecret: secret("whsec_")}))
	s.OK(st.SetChannelOffer(s.Ctx, notice.Offer{
		Twilio: notice.Twilio{SID: "AC" + strings.Repeat("0", 32), Token: secret("twilio"), From: "+6591234567"},
	}))
	s.OK(st.SetProvider(s.Ctx, billing.Provider{
		Name: "ID", Issuer: "https://id.example.com", ClientID: "c", ClientSecret: secret("oidc"),
	}))
	s.OK(st.AddChannel(s.Ctx, chatTarget(tag)))
	e := Must(st.AddEndpoint(s.Ctx, "https://app.example.com/"+string(secret("path"))+"?token="+string(secret("query")),
		webhook.Types))
	rotated := Must(st.RotateEndpointSecret(s.Ctx, e.ID))
	all := []string{string(e.Secret), string(rotated.Secret)}
	for _, prefix := range []string{"sk_test_", "whsec_", "twilio", "oidc", "path", "query", "chat", "signing"} {
		all = append(all, string(secret(prefix)))
	}
	return all
}

func chatTarget(tag string) notice.Target {
	return notice.Target{
		Account: "acme", Channel: "slack", Name: "Chat", Kinds: []notice.Kind{notice.Released},
		Address: billing.Secret("https://hooks.slack.com/services/chatHidden" + tag),
		Secret:  billing.Secret("signingHidden" + tag),
	}
}

func enableTwoStep(s *Shop, st *store.Store) {
	u := Must(st.AddUser(s.Ctx, billing.User{Email: "admin@example.com", Role: billing.Owner}, OnePassword))
	_, _, err := st.StartTwoStep(s.Ctx, auth.Confirmation{User: u, Password: OnePassword}, totpValue,
		Must(totp.GenerateCode(totpValue, time.Now())))
	s.OK(err)
}

func wantReadable(s *Shop, st *store.Store, secrets []string) {
	s.T.Helper()
	read := fmt.Sprint(Must(st.StripeSettings(s.Ctx)), Must(st.ChannelOffer(s.Ctx)), Must(st.SignInOptions(s.Ctx)),
		Must(st.Channels(s.Ctx, "acme")), Must(st.Endpoints(s.Ctx)))
	s.Want("secrets that can be read", len(foundIn([]byte(read), secrets)), fmt.Sprint(len(secrets)))
}

func foundIn(data []byte, secrets []string) []string {
	return slices.DeleteFunc(slices.Clone(secrets), func(secret string) bool {
		return !bytes.Contains(data, []byte(secret))
	})
}

// storedBytes is what a thief would get: SQLite's files and a backup, or every row of PostgreSQL's tables.
func storedBytes(s *Shop) (data []byte) {
	if store.IsPostgres(s.Location) {
		database := Must(sql.Open("pgx", s.Location))
		defer func() { s.OK(database.Close()) }()
		s.OK(database.QueryRowContext(s.Ctx, `SELECT schema_to_xml('public', FALSE, FALSE, '')::text`).Scan(&data))
		return data
	}
	backup := filepath.Join(s.T.TempDir(), "backup.db")
	s.OK(store.Backup(s.Ctx, s.Location, backup))
	for _, file := range []string{s.Location, s.Location + "-wal", backup} {
		data = append(data, Must(os.ReadFile(file))...)
	}
	return data
}

func TestAKeyEncryptsEverySecretAndLeavesNoneBehind(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		removed := storeSecrets(s, s.Store, "Removed")
		for i := range 8 { // Enough to leave whole pages free.
			target := chatTarget(fmt.Sprint("Removed", i))
			target.Secret += billing.Secret(strings.Repeat("x", 1900))
			s.OK(s.Store.AddChannel(s.Ctx, target))
		}
		for _, target := range Must(s.Store.Channels(s.Ctx, "acme")) {
			s.OK(s.Store.RemoveChannel(s.Ctx, target.ID))
		}
		s.OK(s.Store.RemoveEndpoint(s.Ctx, Must(s.Store.Endpoints(s.Ctx))[0].ID))
		before := storeSecrets(s, s.Store, "Before")
		enableTwoStep(s, s.Store)
		s.Want("secrets in clear without a key", len(foundIn(storedBytes(s), append(before, totpValue))), "11")

		keyed := server(s, oldKey)
		wantReadable(s, keyed, before)
		after := storeSecrets(s, keyed, "After")
		wantReadable(s, keyed, after)
		s.Want("secrets in clear", foundIn(storedBytes(s), slices.Concat(removed, before, after, []string{totpValue})),
			"[]")

		half := Must(keyed.SignIn(s.Ctx, "admin@example.com", OnePassword, "test"))
		Must(keyed.FinishSignIn(s.Ctx, half.Token, Must(totp.GenerateCode(totpValue, time.Now().Add(30*time.Second)))))
		s.Want("the same channel again", keyed.AddChannel(s.Ctx, chatTarget("Before")), "address has already been added")
	})
}

func wantError(s *Shop, what string, err error, part string) {
	s.T.Helper()
	if !strings.Contains(fmt.Sprint(err), part) {
		s.T.Errorf("%s: got the error %v, want one with %q", what, err, part)
	}
}

func TestAWrongOrMissingKeyChangesNothing(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		storeSecrets(s, server(s, oldKey), "A")
		s.Unchanged(func() {
			const missing = "no key was given"
			wantError(s, "a wrong key", Failure(store.Open(s.Ctx, s.Location, store.Options{SecretKeys: newKey})),
				"the secret key is wrong")
			wantError(s, "serving", s.Store.RegisterServer(s.Ctx, system.ServerConfig{Mail: true}), missing)
			wantError(s, "a server that was running", s.Store.Ready(s.Ctx), missing)
			wantError(s, "reading a secret", Failure(s.Store.StripeSettings(s.Ctx)), missing)
			u := billing.Provider{Name: "ID", Issuer: "https://id.example.com", ClientID: "c", ClientSecret: "in clear"}
			wantError(s, "writing one", s.Store.SetProvider(s.Ctx, u), missing)
		})
		Must(s.Store.CreateKey(s.Ctx, "needs no secret", billing.FullScope))
	})
}

func TestServersChangeTheKeyOneByOne(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		stale := server(s, oldKey)
		secrets := storeSecrets(s, stale, "A")
		waiting := server(s, oldKey+","+newKey)
		failures := AtOnce(3, func(int) error {
			st, err := store.Open(s.Ctx, s.Location, store.Options{Disposable: true, SecretKeys: newKey + "," + oldKey})
			if err != nil {
				return err
			}
			return st.Close()
		})
		s.Want("failures of three that start at once", failures, "[]")
		s.Want("encryptions",
			len(Must(s.Store.Audit(s.Ctx, system.AuditFilter{Search: "secrets.encrypt"}, billing.Paging{})).Items), "2")
		wantReadable(s, waiting, secrets)

		// What the server that still prefers the old key writes must not need that key.
		secrets = storeSecrets(s, waiting, "B")
		wantReadable(s, server(s, newKey), secrets)
		wantError(s, "a server with only the old key", stale.Ready(s.Ctx), "the secret key is wrong")
	})
}

func TestAnInterruptedVacuumIsRunAgain(t *testing.T) {
	t.Parallel()
	s := SQLite(t, At("04-01"))
	server(s, oldKey)
	s.OK(s.Exec(`CREATE TABLE dropped AS SELECT 'leftHiddenBehind' || hex(zeroblob(9000)) AS text; DROP TABLE dropped;
		UPDATE instance SET vacuum_due = TRUE`))
	s.Want("before", foundIn(storedBytes(s), []string{"leftHiddenBehind"}), "[leftHiddenBehind]")
	server(s, oldKey)
	s.Want("after the next start", foundIn(storedBytes(s), []string{"leftHiddenBehind"}), "[]")
}

func TestDiscardingSecretsRecoversFromALostKey(t *testing.T) {
	EachPlain(t, "25", func(_ *testing.T, s *Shop) {
		keyed := server(s, oldKey)
		storeSecrets(s, keyed, "A")
		enableTwoStep(s, keyed)
		Must(keyed.ReleaseResource(s.Ctx, "app")) // It leaves messages waiting for the endpoint and the channel.
		wantError(s, "with the key", keyed.DiscardSecrets(s.Ctx), "nothing was discarded")
		s.OK(s.Store.DiscardSecrets(s.Ctx))

		fresh := server(s, newKey)
		s.Want("a code is needed", Must(fresh.SignIn(s.Ctx, "admin@example.com", OnePassword, "test")).NeedsCode, "false")
		wantReadable(s, fresh, storeSecrets(s, fresh, "B"))
		s.WantBalance("acme", "25")
	})
}

func TestAKeyEncryptsTheSecretsOfFormat9(t *testing.T) {
	EachFormat9(t, func(_ *testing.T, s *Shop) {
		key := []string{string(Must(s.Store.StripeSettings(s.Ctx)).Key)}
		s.Want("Stripe's key is in clear before", len(foundIn(storedBytes(s), key)), "1")
		s.Want("and can be read after", Must(server(s, oldKey).StripeSettings(s.Ctx)).Key, key[0])
		s.Want("in clear after", foundIn(storedBytes(s), key), "[]")
	})
}
