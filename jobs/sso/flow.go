package sso

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"meterbook/billing"
)

// Trip is the state of one authorization code flow. The browser keeps it, which ties the callback to that browser.
type Trip struct {
	State    string
	Nonce    string
	Verifier string // For PKCE.
}

// Begin starts a flow, and returns its state and the provider's authorization URL.
func (c *Client) Begin() (Trip, string) {
	t := Trip{State: rand.Text(), Nonce: rand.Text(), Verifier: oauth2.GenerateVerifier()}
	return t, c.config.AuthCodeURL(t.State, oidc.Nonce(t.Nonce), oauth2.S256ChallengeOption(t.Verifier))
}

// Finish exchanges the authorization code for a verified identity.
func (c *Client) Finish(ctx context.Context, t Trip, code string) (billing.Identity, error) {
	ctx = withClient(ctx)
	tokens, err := c.config.Exchange(ctx, code, oauth2.VerifierOption(t.Verifier))
	if err != nil {
		return billing.Identity{}, exchangeError(err)
	}
	raw, _ := tokens.Extra("id_token").(string)
	token, err := c.provider.VerifierContext(ctx, &oidc.Config{ClientID: c.config.ClientID}).Verify(ctx, raw)
	if err != nil {
		return billing.Identity{}, fmt.Errorf("verifying the ID token: %w", err)
	}
	var claims emailClaims
	if err := errors.Join(token.Claims(&claims), billing.CheckName("the subject", token.Subject)); err != nil {
		return billing.Identity{}, fmt.Errorf("reading the ID token's claims: %w", err)
	}
	if token.Nonce != t.Nonce {
		return billing.Identity{}, errors.New("the ID token has another sign-in's nonce")
	}
	email, err := c.verifiedEmail(ctx, claims, token.Subject, tokens)
	if err != nil {
		// A user who is connected already needs no address.
		slog.WarnContext(ctx, "cannot learn a user's address from the provider", "error", err)
	}
	return billing.Identity{Issuer: c.issuer, Subject: billing.Subject(token.Subject), Email: email}, nil
}
