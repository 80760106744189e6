package billing

import (
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/language"
)

// Country is an ISO 3166-1 alpha-2 code, in upper case. It is empty if the country is not known.
type Country string

// notInISO3166 are the regions that x/text counts as countries, though their codes are withdrawn or only reserved.
const notInISO3166 = "AC AN CP CQ CS DG EA EZ FQ FX IC NT PC SU TA UN YU"

// Countries returns every country, in the order of the codes. Kosovo has XK, as it does in banking. The caller must not
// change the result.
var Countries = sync.OnceValue(func() (all []Country) {
	for first := 'A'; first <= 'Z'; first++ {
		for second := 'A'; second <= 'Z'; second++ {
			code := string([]rune{first, second})
			region, err := language.ParseRegion(code)
			if err == nil && region.IsCountry() && region.Canonicalize().String() == code &&
				!strings.Contains(notInISO3166, code) {
				all = append(all, Country(code))
			}
		}
	}
	return all
})

// ParseCountry reads a country's code, in either case. An empty text is no country. Its error names the given field.
func ParseCountry(field, text string) (Country, error) {
	country := Country(strings.ToUpper(strings.TrimSpace(text)))
	if _, found := slices.BinarySearch(Countries(), country); !found && country != "" {
		return "", Invalidf(field, "has the unknown country %.20q; use a two-letter ISO 3166-1 code such as DE, GB or GR", text)
	}
	return country, nil
}
