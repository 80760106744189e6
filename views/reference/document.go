// Package reference renders an OpenAPI document as a page to read.
package reference

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Document is the part of an OpenAPI document that the page shows.
type Document struct {
	groups  []group
	schemas map[string]*schema
}

// group is the operations on one subject.
type group struct {
	subject    string // Like "accounts" or "accounts/users". It is empty for operations without a tag.
	operations []*operation
}

type operation struct {
	method, path string // A webhook has its type in place of a path.
	isWebhook    bool

	ID          string `json:"operationId"`
	Summary     string
	Description string
	Tags        []string
	Security    []map[string][]string
	Parameters  []parameter
	RequestBody body
	Responses   map[string]body
}

type parameter struct {
	Name        string
	In          string
	Description string
	Required    bool
	Schema      *schema
}

// body is a request's or a response's, in each of its media types.
type body struct {
	Description string
	Content     map[string]struct{ Schema *schema }
}

// methods are in the order in which a path's operations are listed.
var methods = []string{"GET", "POST", "PUT", "PATCH", "DELETE"}

// Parse reads an OpenAPI 3.1 document in JSON.
func Parse(source []byte) (*Document, error) {
	var file struct {
		Webhooks   map[string]struct{ Post *operation }
		Paths      map[string]map[string]*operation
		Components struct{ Schemas map[string]*schema }
	}
	if err := json.Unmarshal(source, &file); err != nil {
		return nil, fmt.Errorf("reading the OpenAPI document: %w", err)
	}
	var operations []*operation
	for path, item := range file.Paths {
		for method, o := range item {
			o.method = strings.ToUpper(method)
			o.path = path
			operations = append(operations, o)
		}
	}
	slices.SortFunc(operations, func(a, b *operation) int {
		return cmp.Or(
			strings.Index(a.path, a.tag())-strings.Index(b.path, b.tag()), // Paths that start with their tag come first.
			cmp.Compare(a.path, b.path),
			slices.Index(methods, a.method)-slices.Index(methods, b.method),
		)
	})
	webhooks := group{subject: "webhooks"}
	for _, name := range sortedKeys(file.Webhooks) {
		o := file.Webhooks[name].Post
		o.method = "POST"
		o.path = name
		o.isWebhook = true
		webhooks.operations = append(webhooks.operations, o)
	}
	return &Document{groups: append(groupBySubject(operations), webhooks), schemas: file.Components.Schemas}, nil
}

// minSubgroup is how many operations give a nested collection, like an account's users, a group of its own.
const minSubgroup = 3

func groupBySubject(operations []*operation) (groups []group) {
	sizes := map[string]int{}
	for _, o := range operations {
		sizes[o.collection()]++
	}
	bySubject := map[string][]*operation{}
	for _, o := range operations {
		subject := o.collection()
		if sizes[subject] < minSubgroup {
			subject = o.tag()
		}
		bySubject[subject] = append(bySubject[subject], o)
	}
	for _, subject := range sortedKeys(bySubject) {
		groups = append(groups, group{subject, bySubject[subject]})
	}
	return groups
}

func (o *operation) tag() string {
	if len(o.Tags) == 0 {
		return ""
	}
	return o.Tags[0]
}

// collection is the operation's tag, with the segment after the path's first parameter if there is one.
func (o *operation) collection() string {
	_, nested, found := strings.Cut(o.path, "}/")
	if !found {
		return o.tag()
	}
	name, _, _ := strings.Cut(nested, "/")
	return o.tag() + "/" + name
}

// scopes lists the scopes of which a key needs one. It is empty if the operation needs no key.
func (o *operation) scopes() (scopes []string) {
	for _, alternative := range o.Security {
		for _, names := range alternative {
			scopes = append(scopes, names...)
		}
	}
	return scopes
}

// statuses lists the operation's own responses, without the errors that all operations share.
func (o *operation) statuses() []string {
	return slices.DeleteFunc(sortedKeys(o.Responses), func(status string) bool {
		return status == "default" || status == "4XX"
	})
}

// title turns "tax-rules" into "Tax rules", and "accounts/users" into "Accounts: users".
func (g group) title() string {
	if g.subject == "" {
		return ""
	}
	words := strings.NewReplacer("-", " ", "/", ": ").Replace(g.subject)
	return strings.ToUpper(words[:1]) + words[1:]
}

func (g group) anchor() string {
	return "group-" + cmp.Or(strings.ReplaceAll(g.subject, "/", "-"), "general")
}

func (o *operation) anchor() string { return "operation-" + o.ID }

func schemaAnchor(name string) string { return "schema-" + name }

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
