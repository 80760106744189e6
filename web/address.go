package web

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"strings"
)

// Origin is a site's address, read from a flag.
type Origin struct {
	URL *url.URL // Nil if none was given.
}

// UnmarshalText leaves the address as a browser writes it in an Origin header.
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
	usualPort := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	o.URL = &url.URL{Scheme: u.Scheme, Host: strings.TrimSuffix(u.Host, usualPort)}
	return nil
}

// Proxies are addresses and ranges, read from a flag.
type Proxies []*net.IPNet

// UnmarshalText adds those of a list with commas.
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
