package auth

import (
	"cmp"
	"encoding/base32"
	"fmt"
	"strings"

	"github.com/boombuler/barcode/qr"
	"github.com/pquerna/otp/totp"

	"meterbook/billing"
	"meterbook/store/auth"
	view "meterbook/views/auth"
	"meterbook/web/page"
)

func mountSecurity(r *page.Router) {
	r.GET("/security", page.SignedIn, security)
	r.POST("/security/password", page.SignedIn, changePassword)
	r.GET("/security/two-step", page.SignedIn, twoStepForm)
	r.POST("/security/two-step", page.SignedIn, startTwoStep)
	r.POST("/security/two-step/stop", page.SignedIn, stopTwoStep)
	r.POST("/security/two-step/codes", page.SignedIn, newRecoveryCodes)
	r.GET("/security/connect", page.SignedIn, connectForm)
	r.POST("/security/connect", page.SignedIn, connect)
}

func confirmation(c *page.Context) auth.Confirmation {
	return auth.Confirmation{User: c.Page.User, Password: c.FormValue("current"), Client: c.Client()}
}

func security(c *page.Context) error {
	options, errOptions := c.Store.SignInOptions(c.Ctx)
	left, err := c.Store.RecoveryCodesLeft(c.Ctx, c.Page.User.ID)
	if err := cmp.Or(errOptions, err); err != nil {
		return err
	}
	return c.Show(view.Security(c.Page, left, options.Provider.Name))
}

func changePassword(c *page.Context) error {
	session, err := c.Store.ChangePassword(c.Ctx, confirmation(c), c.FormValue("password"))
	if err != nil {
		return c.Again(err, security)
	}
	if err := c.Keep(session); err != nil {
		return err
	}
	return c.Done("/security", "security.changed")
}

// twoStepForm keeps a new secret in the form, so nothing is stored until a code has proved that it works.
func twoStepForm(c *page.Context) error {
	u := c.Page.User
	if !u.HasPassword || u.PortalLink != "" {
		return c.GoTo("/security")
	} else if u.TwoStep {
		return c.Show(view.TwoStepOn(c.Page))
	}
	// The secret is never read from the URL, where somebody else could have chosen it.
	secret, err := base32.StdEncoding.DecodeString(c.Request().PostFormValue("secret"))
	if err != nil || len(secret) != secretBytes {
		secret = nil
	}
	issuer := strings.ReplaceAll(cmp.Or(c.Page.Seller.Name, "Meterbook"), ":", " ") // A colon would end it.
	key, err := totp.Generate(totp.GenerateOpts{
		Issuer: fmt.Sprintf("%.40s", issuer), AccountName: string(u.Email), Secret: secret, SecretSize: secretBytes,
	})
	if err != nil {
		return fmt.Errorf("generating a two-step secret: %w", err)
	}
	picture, err := qr.Encode(key.URL(), qr.M, qr.Auto)
	if err != nil {
		return fmt.Errorf("encoding a two-step secret as a QR code: %w", err)
	}
	return c.Show(view.TwoStepOff(c.Page, billing.Secret(key.Secret()), picture))
}

const secretBytes = 20

func startTwoStep(c *page.Context) error {
	session, codes, err := c.Store.StartTwoStep(c.Ctx, confirmation(c),
		billing.Secret(c.Request().PostFormValue("secret")), c.Text("code"))
	if err != nil {
		return c.Again(err, twoStepForm)
	}
	if err := c.Keep(session); err != nil {
		return err
	}
	return c.Show(view.RecoveryCodes(c.Page, codes))
}

func stopTwoStep(c *page.Context) error {
	if err := c.Store.StopTwoStep(c.Ctx, confirmation(c), c.Text("code")); err != nil {
		return c.Again(err, twoStepForm)
	}
	return c.Done("/security", "two_step.stopped")
}

func newRecoveryCodes(c *page.Context) error {
	codes, err := c.Store.NewRecoveryCodes(c.Ctx, confirmation(c), c.Text("code"))
	if err != nil {
		return c.Again(err, twoStepForm)
	}
	return c.Show(view.RecoveryCodes(c.Page, codes))
}
