package api

import (
	"context"

	"meterbook/billing"
	"meterbook/store"
	"meterbook/store/auth"
	"meterbook/views/wire"
)

// team returns a customer's team. To the store an empty id means the staff, whom the API does not manage.
func (s *server) team(ctx context.Context, id billing.AccountID) (billing.Team, error) {
	if id == "" {
		return billing.Team{}, billing.Missing("account", id)
	}
	return s.Store.Team(ctx, id)
}

func (s *server) listUsers(ctx context.Context, in *byID[billing.AccountID]) (wire.List[wire.User], error) {
	t, err := s.team(ctx, in.ID)
	return wire.NewList(billing.Page[billing.User]{Items: t.Users}, wire.NewUser), err
}

func (s *server) user(ctx context.Context, account billing.AccountID, id billing.UserID) (wire.User, error) {
	t, err := s.team(ctx, account)
	if err != nil {
		return wire.User{}, err
	}
	u, err := t.User(id)
	return wire.NewUser(u), err
}

type userEdit struct {
	Role billing.Role `json:"role" enum:"owner,viewer"`
}

func (s *server) editUser(ctx context.Context, in *struct {
	ID   billing.AccountID `path:"id"`
	User billing.UserID    `path:"user"`
	Body userEdit
}) (wire.User, error) {
	u, err := s.user(ctx, in.ID, in.User)
	if err != nil {
		return u, err
	}
	u.Role = in.Body.Role
	return u, s.Store.SetRole(ctx, in.ID, in.User, u.Role)
}

func (s *server) removeUser(ctx context.Context, in *struct {
	ID   billing.AccountID `path:"id"`
	User billing.UserID    `path:"user"`
}) (wire.User, error) {
	u, err := s.user(ctx, in.ID, in.User)
	if err != nil {
		return u, err
	}
	return u, s.Store.RemoveUser(ctx, in.ID, in.User)
}

func (s *server) listInvitations(ctx context.Context, in *byID[billing.AccountID]) (wire.List[wire.Invitation], error) {
	t, err := s.team(ctx, in.ID)
	return wire.NewList(billing.Page[billing.Link]{Items: t.Invitations}, wire.NewInvitation), err
}

type newInvitation struct {
	Email billing.Email `json:"email"`
	Role  billing.Role  `json:"role" enum:"owner,viewer"`
}

func (s *server) inviteUser(ctx context.Context, in *struct {
	ID   billing.AccountID    `path:"id"`
	Key  store.IdempotencyKey `header:"Idempotency-Key" doc:"The same request with the same key sends no second mail."`
	Body newInvitation
}) (wire.Invitation, error) {
	sent, err := s.Store.SendInvitation(ctx, in.ID, in.Body.Email, in.Body.Role, in.Key)
	return s.sentInvitation(sent), err
}

func (s *server) sentInvitation(sent auth.SentInvitation) wire.Invitation {
	invitation := wire.NewInvitation(sent.Link)
	if sent.Secret != "" {
		invitation.URL = s.PublicURL.JoinPath(string(sent.Purpose), string(sent.Secret)).String()
	}
	return invitation
}

type byInvitation struct {
	ID         billing.AccountID `path:"id"`
	Invitation billing.LinkID    `path:"invitation"`
}

func (s *server) resendInvitation(ctx context.Context, in *byInvitation) (wire.Invitation, error) {
	sent, err := s.Store.ResendInvitation(ctx, in.ID, in.Invitation)
	return s.sentInvitation(sent), err
}

func (s *server) withdrawInvitation(ctx context.Context, in *byInvitation) (wire.Invitation, error) {
	t, err := s.team(ctx, in.ID)
	if err != nil {
		return wire.Invitation{}, err
	}
	l, err := t.Invitation(in.Invitation)
	if err != nil {
		return wire.Invitation{}, err
	}
	return wire.NewInvitation(l), s.Store.CancelInvitation(ctx, in.ID, in.Invitation)
}
