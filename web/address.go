package web

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"regexp"
	"strings"
)

// Origin is a site's public URL, parsed from a flag. It may have a path, under which the site is served.
type Origin struct {
	URL *url.URL // Nil if none was given.
}

// prefixPattern admits the paths that need no escaping in a URL or a cookie, and that a browser does not shorten.
var prefixPattern = regexp.MustCompile(`^(/[\w~-][\w.~-]*)*$`)

// UnmarshalText parses a URL, and normalises it as a browser does for an Origin header.
func (o *Origin) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		return nil
	}
	u, err := url.Parse(string(text))
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil {
		return errors.New("write it like https://billing.example.com")
	}
	prefix := strings.TrimRight(u.EscapedPath(), "/")
	if !prefixPattern.MatchString(prefix) || u.RawQuery+u.Fragment != "" {
		return errors.New("after the host it can have only a path of letters, digits and - _ . ~, like https://example.com/billing")
	}
	defaultPort := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	o.URL = &url.URL{Scheme: u.Scheme, Host: strings.TrimSuffix(strings.ToLower(u.Host), defaultPort), Path: prefix}
	return nil
}

// Proxies are IP addresses and ranges, parsed from a flag.
type Proxies []*net.IPNet

// UnmarshalText adds the addresses and ranges of a comma-separated list.
func (p *Proxies) UnmarshalText(text []byte) error {
	for item := range strings.FieldsSeq(strings.ReplaceAll(string(text), ",", " ")) {
		if address, err := netip.ParseAddr(item); err == nil {
			item = netip.PrefixFrom(address, address.BitLen()).String()
		}
		_, network, err := net.ParseCIDR(item)
		if err != nil {
			return fmt.Errorf("%q is not an address like 127.0.0.1 or a range like 10.0.0.0/8", item)
		}
		*p = append(*p, network)
	}
	return nil
}
