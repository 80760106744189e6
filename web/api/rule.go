package api

import (
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"meterbook/billing"
)

// Rule says who may call an operation.
type Rule struct {
	Public  bool // It needs no key.
	scopes  []billing.Scope
	ingests bool // The operation only stores events.
}

var (
	public  = Rule{Public: true}
	anyKey  = Rule{scopes: []billing.Scope{billing.EventsScope, billing.ReadScope, billing.FullScope}}
	sending = Rule{ingests: true, scopes: []billing.Scope{billing.EventsScope, billing.FullScope}}
	reading = Rule{scopes: []billing.Scope{billing.ReadScope, billing.FullScope}}
	full    = Rule{scopes: []billing.Scope{billing.FullScope}}
)

// Allows reports whether a key with the scope may make the call.
func (r Rule) Allows(scope billing.Scope) bool { return r.Public || slices.Contains(r.scopes, scope) }

// RuleOf returns the rule of one of echo's routes, if Mount added it.
func RuleOf(route *echo.Route) (rule Rule, found bool) {
	if route.Method == echo.RouteNotFound && (route.Path == root || route.Path == anyPath) {
		return public, true
	}
	asEcho := strings.NewReplacer(" ", " "+prefix, "{", ":", "}", "")
	for _, o := range new(server).operations() {
		if asEcho.Replace(o.route) == route.Method+" "+route.Path {
			return o.rule, true
		}
	}
	return Rule{}, false
}

const keyScheme = "key"

// security lists the scopes as alternatives. An empty list says that no key is needed.
func (r Rule) security() []map[string][]string {
	anyOf := []map[string][]string{}
	for _, scope := range r.scopes {
		anyOf = append(anyOf, map[string][]string{keyScheme: {string(scope)}})
	}
	return anyOf
}
