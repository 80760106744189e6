package usagefile_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/usagefile"
)

// site is in New York, four hours behind UTC in April.
const site = `
product: site
name: Site
currency: USD
timezone: America/New_York
events:
  request: {calls: {default: 1}, bytes: {default: 0}, cached: {default: false}, tier: {default: basic, one_of: [basic, gold]}, note: {default: ""}}
  job: {seconds: number}
meters:
  calls: {event: request, aggregate: sum, value: calls, when: '!cached && tier == "basic"'}
  bytes: {event: request, aggregate: sum, value: bytes}
  seconds: {event: job, aggregate: sum, value: seconds}
charges: {calls: {quantity: calls, price: 1}}
`

func siteWith(section string) *book.Book {
	b, err := book.Load([]byte(site + section))
	must(err)
	return b
}

// mapped returns the options of --type and --map.
func mapped(kind billing.EventType, pairs ...string) options {
	m := &book.Mapping{Type: kind}
	for _, pair := range pairs {
		key, header, _ := strings.Cut(pair, "=")
		m.Columns = append(m.Columns, book.Column{Key: key, Headers: []string{header}})
	}
	return options{Mapping: m}
}

func adjusted(o options, change func(*book.Mapping)) options {
	if o.Mapping == nil {
		o.Mapping = &book.Mapping{}
	}
	change(o.Mapping)
	return o
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, err := io.WriteString(w, text)
	must(errors.Join(err, w.Close()))
	return out.String()
}

// export is some files, with the rows, notes and stop that they give. Notes that are not named may be there too.
type export struct {
	name, section string
	files         []string
	options       options
	rows, notes   []string
	stop          string
}

func (e export) read() (rows, notes []string, stop error) {
	var inputs []usagefile.Input
	for i, file := range e.files {
		inputs = append(inputs, usagefile.Input{Name: fmt.Sprint("f", i+1), File: strings.NewReader(file), Size: int64(len(file))})
	}
	f, err := usagefile.OpenAll(inputs, siteWith(e.section), e.options)
	if err != nil {
		return nil, nil, err
	}
	for row, err := range f.Rows() {
		switch v := row.Event; {
		case err != nil:
			return rows, nil, err
		case row.Err != nil:
			rows = append(rows, fmt.Sprintf("bad %s: %v", row.Place, row.Err))
		case row.Duplicate:
			rows = append(rows, "duplicate "+string(v.ID))
		default:
			rows = append(rows, strings.TrimSpace(fmt.Sprintf("%s %s %s %s %s %s",
				v.ID, v.Subject, v.Type, v.Time.UTC().Format(time.RFC3339Nano), v.Data.JSON(), row.Account)))
		}
	}
	for _, n := range f.Report().Notes {
		notes = append(notes, fmt.Sprintf("%s(%s) %d %s", n.Kind, n.Subject, n.Count, strings.Join(n.Names, ", ")))
	}
	return rows, notes, f.Report().Err()
}

func checkExports(t *testing.T, all []export) {
	t.Helper()
	for _, e := range all {
		t.Run(e.name, func(t *testing.T) {
			rows, notes, stop := e.read()
			ok := len(rows) == len(e.rows) || e.rows == nil && e.stop != ""
			for i := 0; ok && i < len(e.rows); i++ {
				ok = matches(rows[i], e.rows[i])
			}
			for _, want := range e.notes {
				ok = ok && strings.Contains("\n"+strings.Join(notes, "\n")+"\n", "\n"+want+"\n")
			}
			if !ok || (stop == nil) != (e.stop == "") || stop != nil && !matches(stop.Error(), e.stop) {
				t.Errorf("got\n%s\n%s\n%v\nwant\n%s\n%s\n%s", strings.Join(rows, "\n"), strings.Join(notes, "\n"), stop,
					strings.Join(e.rows, "\n"), strings.Join(e.notes, "\n"), e.stop)
			}
		})
	}
}

const fiveCalls = `… shop request 2026-04-01T13:30:00Z {"calls":5}`

var (
	byCustomer = mapped("request", "subject=customer")
	accessLog  = `10.0.0.1 - - [01/Apr/2026:15:30:00 +0200] "GET /a?q=\"x\" HTTP/1.1" 200 512 "-" "curl/8"` + "\n" +
		`10.0.0.2 - bo [01/Apr/2026:15:30:01 +0200] "HEAD / HTTP/1.1" 304 - "-" "A (B; C, D)"` + "\n"
	ofAccessLog = adjusted(mapped("request"), func(m *book.Mapping) {
		m.Header = strings.Fields("ip ident user time request status bytes referer agent")
		m.Set = map[string]string{"subject": "shop"}
		m.Ignore = lines("status")
	})
)

var mappings = []export{
	{name: "columns", files: lines("Client,When,Hits\nshop,2026-04-01 09:30,5\n"),
		options: mapped("request", "subject=client", "time=When", "calls=Hits"), rows: lines(fiveCalls), notes: lines("no_ids() 1 ")},
	{name: "unmapped", files: lines("Report\ncustomer;timestamp;requests\nshop;2026-04-01 09:30;5\n"),
		stop: "the header on line 2 lacks a column: time; subject; type…try --map subject=customer --map time=timestamp --map calls=requests --type request"},
	{name: "mistyped column", files: lines("customer,time,calls\nshop,2026-04-01,5\n"),
		options: mapped("request", "subject=customer", "calls=cals"), stop: `…"cals", which no row has`},
	{name: "mistyped field", files: lines("x"), options: mapped("request", "cals=n"), stop: `--map: unknown field "cals"; did you mean "calls"?`},
	{name: "mapped twice", files: lines("x"), options: mapped("request", "time=a", "time=b"), stop: "--map: time is mapped twice…"},
	{name: "unknown type", files: lines("x"), options: mapped("call"), stop: "--type: …"},
	{name: "a mapped column is not the id too", files: lines("id,time,calls\nshop,2026-04-01 09:30,5\n"),
		options: mapped("request", "subject=id"), rows: lines("row-" + fiveCalls)},
	{name: "a type column of another meaning", files: lines("customer,time,type,seconds\nshop,2026-04-01,GET,\nshop,2026-04-01,job,2\n"),
		options: byCustomer, rows: lines("… request …{}", `… job …{"seconds":2}`), notes: lines("other_classes(request) 1 GET")},
	{name: "account", files: lines("org,customer,time,calls\nacme,shop,2026-04-01 09:30,5\n"),
		options: mapped("request", "subject=customer", "account=org"), rows: lines(fiveCalls + " acme")},
	{name: "zone", files: lines("customer,time,calls\nshop,2026-04-01 22:30,5\nshop,2026-04-01T13:30:00Z,5\n"),
		options: adjusted(mapped("request", "subject=customer"), func(m *book.Mapping) { m.Timezone = "Asia/Tokyo" }), rows: lines(fiveCalls, fiveCalls)},
	{name: "date and time", files: lines("customer,Date,Time,calls\nshop,4/1/2026,9:30 AM,5\nshop,4/30/2026,23:00:00Z,5\n"),
		options: byCustomer, rows: lines(fiveCalls, "…2026-04-30T23:00:00Z…")},
	{name: "date and hour", files: lines("customer,day,hour\nshop,20260401,9\n"),
		options: mapped("request", "subject=customer", "date=day", "time=hour"), rows: lines("…2026-04-01T13:00:00Z {}")},
	{name: "a time that may be a duration", files: lines("customer,date,time\nshop,2026-04-01,9\n"), options: byCustomer, rows: lines(`bad line 2: column "time"…`)},
	{name: "a time without its date", files: lines("customer,time\nshop,09:30\n"), options: byCustomer, rows: lines("bad line 2: …--map date=…")},
	{name: "no header", files: lines("shop;2026-04-01 09:30;5\n"),
		options: adjusted(mapped("request"), func(m *book.Mapping) { m.Header = lines("subject", "time", "calls") }), rows: lines(fiveCalls)},
	{name: "no header, miscounted", files: lines("shop;2026-04-01;5;6\n"),
		options: adjusted(mapped("request"), func(m *book.Mapping) { m.Header = lines("subject", "time") }), stop: "--columns names 2 columns, but the rows have 4"},
	{name: "access log", files: lines(accessLog), options: ofAccessLog,
		rows: lines(`… shop request 2026-04-01T13:30:00Z {"bytes":512}`, "…13:30:01Z {}"), notes: lines("unread() 6 ip, ident, user, request, referer, agent")},
	{name: "W3C log", files: lines("#Version: 1.0\n#Fields: date time cs-host sc-bytes\n2026-04-01\t09:30:00\tshop\t7\n2026-04-01\t09:30:00\tshop\t-\n"),
		options: mapped("request", "subject=cs-host", "bytes=sc-bytes"), rows: lines(`…13:30:00Z {"bytes":7}`, "…{}")},
	{name: "skipped", files: lines("customer,time,calls,state\nshop,2026-04-01 09:30,5,ok\nshop,2026-04-01,9,Failed: x\nTotal,,14,\n"),
		options: adjusted(mapped("request", "subject=customer"), func(m *book.Mapping) {
			m.Skip = []book.Skip{{Column: "state", Value: "failed*"}, {Column: "subject", Value: "total"}}
		}), rows: lines(fiveCalls), notes: lines("skipped(state=failed*) 1 ", "skipped(subject=total) 1 ")},

	{name: "nested JSON", files: lines(`{"at":1775050200,"req":{"host":"shop","tags":["a"]},"n":[{"v":5}]}` + "\n" + `{"at":1775050200}` + "\n{oops\n"),
		options: mapped("request", "subject=req.host", "time=at", "calls=n.0.v"),
		rows:    lines(fiveCalls, "bad line 2: the object lacks a key: subject", "bad line 3: …not valid JSON…"), notes: lines("unread() 1 req.tags.0")},
	{name: "JSON with numbers as text", files: lines(`[{"id":7,"time":"2026-04-01 09:30","subject":"shop","type":"request","calls":"5.000","bytes":null}]`), rows: lines("7" + fiveCalls)},
	{name: "an API's answer", files: lines("\uFEFF" + `{"more":true,"result":{"errors":[],"rows":[{"customer":"shop","time":"2026-04-01 09:30","calls":5}]}}`),
		options: byCustomer, rows: lines(fiveCalls), notes: lines("unread() 2 more, result.errors")},
	{name: "an API's answer, cut off", files: lines(`{"rows":[{"customer":"shop","time":"2026-04-01","calls":5},{"cu`), options: byCustomer, stop: "…cut off after item 1…"},
	{name: "CloudEvents, mapped", files: lines(cloudEvent(`{"usage":{"n":5}}`)), options: mapped("", "calls=usage.n"), rows: lines("a" + fiveCalls)},

	{name: "gzip", files: lines(gzipped("customer,time,calls\n") + gzipped("shop,2026-04-01 09:30,5\n")), options: byCustomer, rows: lines(fiveCalls)},
	{name: "gzip of a workbook", files: lines(gzipped(formatted("calls", "E2", 5, "0")[0])), rows: lines(fiveCalls)},
	{name: "gzip, cut off", files: lines(gzipped("customer,time\nshop,2026-04-01\n")[:30]), options: byCustomer, stop: "…damaged or cut off…"},
	{name: "several files", files: lines(own("calls", "5"), gzipped(own("calls", "5.0")), own("calls", "6")),
		rows: lines(fiveCalls, "duplicate a", `bad f3: line 2: id "a" is on both f1: line 2 and f3: line 2…`)},
	{name: "one of several is refused", files: lines(own("calls", "5"), "\n"), stop: "f2: the file is empty"},

	{name: "the book says what the flags can", files: lines("shop|01/04/2026 22:30|0,5|x|7\nshop|01/04/2026|1|test|8\n"),
		section: `import: {header: [who, at, kb, env, n], columns: {subject: who, time: at, bytes: kb}, type: request, key: n, source: s,
  timezone: "+09:00", dates: dmy, decimal: comma, scale: {bytes: 1000}, set: {tier: gold}, skip: {env: test}}`,
		rows: lines(`7 shop request 2026-04-01T13:30:00Z {"bytes":500,"tier":"gold"}`), notes: lines("skipped(env=test) 1 ")},
	{name: "the book leaves an own table alone", files: lines(own("calls", "5")),
		section: `import: {columns: {subject: who}, type: job, timezone: UTC, encoding: euc-kr}`, rows: lines(fiveCalls)},
	{name: "the book's column is absent", files: lines("who,time,Sent\nshop,2026-04-01,5\n"),
		section: `import: {columns: {subject: who, bytes: Traffic}, type: request}`, stop: "…lacks a column: Traffic…"},
	{name: "a catch-all class and a skipped one", section: classes, files: lines(classHeader + "Size (bytes)\n1,shop,Out,2026-04-01,5\n2,shop,Test,x,\n3,shop,New,2026-04-01,6\n"),
		rows: lines(`1 …{"bytes":5}`, `3 …{"calls":"2"}`), notes: lines("skipped_classes() 1 Test", "other_classes(request) 1 New")},
	{name: "a flag comes before the book", section: classes, files: lines(classHeader + "Sent\n1,shop,Out,2026-04-01,5\n"),
		options: mapped("", "bytes=Sent"), rows: lines(`1 …{"bytes":5}`)},
}

const (
	classes = `import:
  columns: {id: Ref, subject: Host, class: Kind, time: At, size: Size (bytes)}
  classes: {Out: {type: request, fields: {bytes: size}}, Test: skip, "*": {type: request, set: {calls: 2}}}`
	classHeader = "Ref,Host,Kind,At,"
)

func TestMappings(t *testing.T) { checkExports(t, mappings) }

func TestGzipIsLimitedAfterUnpacking(t *testing.T) {
	member := gzipped(strings.Repeat("\n", 1<<20))
	checkExports(t, []export{{name: "bomb", files: lines(strings.Repeat(member, 20)), stop: "…over 500 times its size…"}})
}

func TestServersTimeStamps(t *testing.T) {
	var all []export
	for want, spellings := range map[string][]string{
		"13:30:00Z": {
			"01/Apr/2026:15:30:00 +0200", "[01/Apr/2026:13:30:00 +0000]", "2026/04/01 09:30:00", "Wed Apr  1 13:30:00 UTC 2026", "1775050200.0",
			"Wed Apr 01 2026 15:30:00 GMT+0200 (Central European Summer Time)", "2026-04-01 15:30:00 Europe/Paris",
			"2026-04-01T15:30:00+02:00[Europe/Paris]", "2026-04-01 13:30:00 +0000 UTC", "1.7750502e+09",
		},
		"13:30:00.25Z": {
			"1775050200.250", "1775050200250", "1775050200250.0", "1775050200250000", "1775050200250000000", "1775050200.2500000001",
			"[Wed Apr 01 09:30:00.250000 2026]", "01/Apr/2026:09:30:00.250", "2026/04/01 09:30:00.250",
		},
	} {
		for _, text := range spellings {
			all = append(all, export{name: text, files: lines("customer;time\nshop;" + text + "\n"), options: byCustomer, rows: lines("…2026-04-01T" + want + " {}")})
		}
	}
	checkExports(t, all)
}

func TestRowsWithoutAnID(t *testing.T) {
	// SHA-256 of the subject, the type and each column's name and value, each after its length.
	const id, header, row = "row-775a6cd340a431bb0e915a6d", "customer,day,calls\n", "shop,2026-04-01,5\n"
	o := mapped("request", "subject=customer", "time=day")
	keyed := func(key ...string) options {
		return adjusted(mapped("request", "subject=customer", "time=day"), func(m *book.Mapping) { m.Key = key })
	}
	checkExports(t, []export{
		{name: "identical rows each count", files: lines(header + row + row), options: o, rows: lines(id+" …", id+"-2 …")},
		{name: "overlapping exports", files: lines(header+row, header+row+"b,2026-04-01,5\n"+row, header+row+row), options: o,
			rows: lines(id+" …", "duplicate "+id, "row-… b …", id+"-2 …", "duplicate "+id, "duplicate "+id+"-2")},
		{name: "saved by another program", options: o, rows: lines(id+" …", "duplicate "+id, "duplicate "+id, "duplicate "+id), files: lines(
			header+row, ";Calls;Extra;Day;CUSTOMER\r\n9;5,0;NULL;01.04.2026 00:00;shop\r\n", `{"day":"2026/4/1","calls":5.0,"customer":"shop"}`,
			saved(false, map[string][][]any{"S": {{"customer", "day", "calls"}, {"shop", time.Date(2026, 4, 1, 0, 0, 0, 0, time.UTC), 5}}}))},
		{name: "another mapping", files: lines(header + row), rows: lines(id + ` …{"bytes":5}`),
			options: adjusted(mapped("request", "subject=customer", "time=day", "bytes=calls"), func(m *book.Mapping) { m.Timezone = "UTC" })},
		{name: "a column that is not read tells rows apart", files: lines("trace,"+header+"p,"+row, "trace,"+header+"q,"+row), options: o, rows: lines("row-…", "row-…")},
		{name: "one key is the id", files: lines("n," + header + "07," + row + "," + row), options: keyed("n"), rows: lines("07 …", "bad line 3: its key is empty…")},
		{name: "several keys", files: lines(header + row + "shop,2026/4/1,5\nshop,2026-04-01,6\n"), options: keyed("customer", "day"),
			rows: lines("shop|2026-04-01T00:00:00 …", "duplicate …", "bad line 4: …line 2 and line 4…")},
	})
}

func TestASavedMappingIsRecalledForASimilarFile(t *testing.T) {
	saved := []usagefile.Saved{
		{Columns: lines("a", "b", "c"), Mapping: *mapped("job", "subject=a").Mapping},
		{Columns: lines("who", "at", "n"), Mapping: *mapped("request", "subject=who").Mapping},
	}
	for header, want := range map[string]*book.Mapping{
		"n,at,who": &saved[1].Mapping, "who,at,n,new": &saved[1].Mapping, "at,n": nil, "who,x,y": nil, "a,b,c": &saved[0].Mapping,
	} {
		in := usagefile.Input{File: strings.NewReader(header + "\n"), Size: int64(len(header) + 1)}
		if got := usagefile.Recall(in, siteWith(""), saved); got != want {
			t.Errorf("%s recalled %v, want %v", header, got, want)
		}
	}
}
