// Package reference serves the API's reference as a page.
package reference

import (
	"encoding/json"
	"fmt"
	"sync"

	view "meterbook/views/reference"
	"meterbook/web/api"
	"meterbook/web/page"
)

// Mount adds the page. It is public, like the document that it is made from.
func Mount(pages *page.Router) {
	document := sync.OnceValues(loadDocument)
	pages.GET("/api/docs", page.Anyone, func(c *page.Context) error {
		d, err := document()
		if err != nil {
			return err
		}
		return c.Show(view.Page(c.Page, d, c.PublicURL.String()))
	})
}

func loadDocument() (*view.Document, error) {
	source, err := json.Marshal(api.Document())
	if err != nil {
		return nil, fmt.Errorf("writing the OpenAPI document: %w", err)
	}
	return view.Parse(source)
}
