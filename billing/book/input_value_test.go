package book_test

import "testing"

func TestInputsTakeWhatPeopleType(t *testing.T) {
	c := load(t, head+`calculator:
  inputs:
    size: {kind: bytes}
    time: {unit: {en: minute, plural: minutes, zh: 分钟}}
    count: {kind: whole, min: 1, max: 10k}
    flag: {kind: flag}
`).Calculator
	for id, cases := range map[string]map[string]string{
		"size": {
			"50 TB": "54975581388800", "1.5kb": "1536", "2 MiB": "2097152", "1G": "1073741824", "508 bytes": "508",
			"1,024": "1024", "１ ＫＢ": "1024", "5 XB": "not_a_size", "TB": "not_a_size", "2000 PB": "too_large",
		},
		"time": {
			"1,024": "1024", "1.5k": "1500", " 2M ": "2000000", "1\u00a0024.5": "1024.5", ".5": "0.5", "5.": "5", "1e3": "1000",
			"3万": "30000", "１，０２４。５": "1024.5", "30 Minutes": "30", "1k minutes": "1000", "30分钟": "30",
			"30m": "not_a_number", "2 hours": "not_a_number", "1,5": "not_a_number", "0,500": "not_a_number", "1.024,5": "not_a_number",
			"1 2": "not_a_number", "NaN": "not_a_number", "1e999999999": "not_a_number", "-1": "too_small", "1e13": "too_large",
		},
		"count": {"1.5k": "1500", "10,000": "10000", "1.5": "not_whole", "0": "too_small", "10001": "too_large"},
		"flag":  {"on": "true", "TRUE": "true", "0": "false", "maybe": "not_a_choice"},
	} {
		for text, want := range cases {
			value, fault := c.Input(id).Read(text)
			got := value.String()
			if fault != nil {
				got = string(fault.Code)
			}
			if got != want {
				t.Errorf("%s %q: got %s, want %s", id, text, got, want)
			}
		}
	}
}
