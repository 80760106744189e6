package web

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"strings"
)

// Origin is a site's public URL, parsed from a flag.
type Origin struct {
	URL *url.URL // Nil if none was given.
}

// UnmarshalText parses a URL, and normalises it as a browser does for an Origin header.
func (o *Origin) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		return nil
	}
	u, err := url.Parse(strings.ToLower(string(text)))
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil {
		return errors.New("write it like https://billing.example.com")
	}
	if strings.Trim(u.Path, "/")+u.RawQuery+u.Fragment != "" {
		return errors.New("it cannot have a path; give Meterbook a host name of its own, like https://billing.example.com")
	}
	defaultPort := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	o.URL = &url.URL{Scheme: u.Scheme, Host: strings.TrimSuffix(u.Host, defaultPort)}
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
