package locale

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
	"golang.org/x/text/language/display"

	"meterbook/billing"
)

// Country names a country in the reader's language, or else in English. It is empty for no country.
func (l Locale) Country(c billing.Country) string {
	region, err := language.ParseRegion(string(c))
	if err != nil {
		return string(c)
	}
	names := display.Regions(language.Make(string(l.Language)))
	if names == nil {
		names = display.English.Regions()
	}
	// The catalogue has the countries that were renamed after x/text took its names.
	return cmp.Or(l.Known("country.renamed."+strings.ToLower(string(c))), names.Name(region), string(c))
}

// Countries returns every country, in the order of the names that the reader sees.
func (l Locale) Countries() []billing.Country {
	order := collate.New(language.Make(string(l.Language)))
	names := map[billing.Country]string{}
	for _, c := range billing.Countries() {
		names[c] = l.Country(c)
	}
	return slices.SortedFunc(slices.Values(billing.Countries()), func(a, b billing.Country) int {
		return order.CompareString(names[a], names[b])
	})
}
