package auth

import (
	"cmp"
	"log/slog"

	"meterbook/billing"
	"meterbook/store/auth"
	view "meterbook/views/auth"
	"meterbook/web/page"
)

// MountTeam adds the routes that list and change a team. The choose middleware sets the account whose team it is.
func MountTeam(r *page.Router, path string, sees, changes page.Rule, choose func(page.Handler) page.Handler) {
	r.GET(path, sees, choose(showTeam))
	r.POST(path, changes, choose(func(c *page.Context) error {
		return Invite(c, page.Field[billing.Email](c, "email"), page.Field[billing.Role](c, "role"))
	}))
	r.POST(path+"/:user/role", changes, choose(setRole))
	r.POST(path+"/:user/remove", changes, choose(removeUser))
	r.POST(path+"/invitations/:invitation/cancel", changes, choose(cancelInvitation))
}

func showTeam(c *page.Context) error { return showTeamWith(c, view.Handover{}) }

func showTeamWith(c *page.Context, link view.Handover) error {
	team, err := c.Store.Team(c.Ctx, c.Account)
	if err != nil {
		return err
	}
	return c.Show(view.TeamPage(c.Page, team, link))
}

// Invite invites someone to the team of the request's account, and sends the response. The link is either mailed or
// shown, never both, so that following a mailed link proves the address.
func Invite(c *page.Context, email billing.Email, role billing.Role) error {
	link, secret, err := c.Store.Invite(c.Ctx, auth.Invitation{
		Account: c.Account, Email: email, Role: role, By: c.Page.User.ID, Mailed: c.Mailer != nil,
	})
	if err != nil {
		return c.Again(err, showTeam)
	}
	if c.Mailer == nil {
		c.Page.Typed = nil
		return showTeamWith(c, view.Handover{
			To: link.Email, URL: c.PublicURL.JoinPath(string(link.Purpose), string(secret)).String(),
		})
	}
	link.Language = cmp.Or(c.Page.Customer.Language, c.Page.Language)
	if err := c.Mailer.SendLink(c.Ctx, link, secret, cmp.Or(c.Page.Customer.Name, c.Page.Account().Name)); err != nil {
		slog.ErrorContext(c.Ctx, "cannot mail an invitation", "error", err)
		return c.Again(billing.Invalidf("", "the invitation e-mail could not be sent; resend it later"), showTeam)
	}
	return c.Done(view.TeamPath(c.Page), "team.mailed")
}

func setRole(c *page.Context) error {
	id := page.Number[billing.UserID](c, "user")
	return afterTeamChange(c, c.Store.SetRole(c.Ctx, c.Account, id, page.Field[billing.Role](c, "role")), id,
		"team.role_changed")
}

func removeUser(c *page.Context) error {
	id := page.Number[billing.UserID](c, "user")
	return afterTeamChange(c, c.Store.RemoveUser(c.Ctx, c.Account, id), id, "team.removed")
}

// ResetTwoStep turns off the two-step sign-in of a user of the request's account.
func ResetTwoStep(c *page.Context) error {
	return afterTeamChange(c, c.Store.ResetTwoStep(c.Ctx, c.Account, page.Number[billing.UserID](c, "user")), 0,
		"team.two_step_reset")
}

func cancelInvitation(c *page.Context) error {
	return afterTeamChange(c, c.Store.CancelInvitation(c.Ctx, c.Account, page.Number[billing.LinkID](c, "invitation")),
		0, "team.cancelled")
}

// afterTeamChange responds to a change of the user who: with the error, or with a redirect and the message.
func afterTeamChange(c *page.Context, err error, who billing.UserID, message string) error {
	switch {
	case err != nil:
		c.Page.Typed = nil // It is not the invitation's form that was sent.
		return c.Again(err, showTeam)
	case who == c.Page.User.ID: // The team's page may be closed to them now.
		return c.Done(page.Home(c.Page.User), message)
	}
	return c.Done(view.TeamPath(c.Page), message)
}
