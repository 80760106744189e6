package portal_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/explore"
	"meterbook/billing/money"
	"meterbook/billing/usagefile"
	"meterbook/jobs/commands"
	"meterbook/store/metering"
	"meterbook/store/storetest"
	"meterbook/web/webtest"
)

// exportedRows reads a CSV download by its headers.
func exportedRows(p *webtest.Page) (rows []map[string]string) {
	table := storetest.Must(csv.NewReader(bytes.NewReader(bytes.TrimPrefix(p.Body, []byte("\uFEFF")))).ReadAll())
	for _, cells := range table[1:] {
		row := map[string]string{}
		for i, title := range table[0] {
			row[title] = cells[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func exportedColumns(rows []map[string]string, titles ...string) string {
	var lines []string
	for _, row := range rows {
		var cells []string
		for _, title := range titles {
			cells = append(cells, row[title])
		}
		lines = append(lines, strings.Join(cells, "|"))
	}
	return strings.Join(lines, "\n")
}

// ratedTotal runs the rate command on a download.
func ratedTotal(shop *storetest.Shop, rate commands.Rate, file *webtest.Page) money.Amount {
	shop.T.Helper()
	rate.JSON, rate.Usage.File = true, filepath.Join(shop.T.TempDir(), "usage")
	shop.OK(os.WriteFile(rate.Usage.File, file.Body, 0o600))
	out := storetest.Must(os.Create(rate.Usage.File + ".json"))
	shop.OK(errors.Join(rate.Run(shop.Ctx, commands.NewConsole(out, os.Stderr)), out.Close()))
	var result struct{ Total money.Amount }
	shop.OK(json.Unmarshal(storetest.Must(os.ReadFile(out.Name())), &result))
	return result.Total
}

func TestTheDemosExportsRateToTheSameAmounts(t *testing.T) {
	site := webtest.Demo(t)
	at := storetest.Time("2026-06-13T02:30:00+08:00")
	for account, rate := range map[billing.AccountID]commands.Rate{"juniper": {Book: "schedulerx", Plan: "professional"}, "harbor": {Book: "flink"}} {
		filter := bill.Filter{Product: billing.ProductID(rate.Book), Span: calendar.Period{Start: at, End: at}}
		b := storetest.Must(site.Store.Bills(site.Ctx, account, filter, billing.Paging{})).Items[0]
		file := site.SignIn(site.Admit(account, billing.Owner)).Get("/bills/" + b.ID.String()).Follow("Usage records (CSV)")
		site.Want(rate.Book, ratedTotal(site.Shop, rate, file), b.Total.String())
	}
	var billed money.Amount
	for _, b := range site.Bills("lanshan") {
		for _, line := range b.Lines() {
			if line.Resource == "warehouse_prod" && b.Period.Start.Add(b.Period.Length()/2).Month() == 5 {
				billed += line.Amount
			}
		}
	}
	v := site.SignIn(site.Admit("lanshan", billing.Owner))
	for _, format := range []string{"csv", "xlsx"} {
		file := v.Get("/usage/export?resource=warehouse_prod&from=2026-05-01&to=2026-05-31&format=" + format)
		site.Want("May as "+format, ratedTotal(site.Shop, commands.Rate{Book: "maxcompute-cn"}, file), billed.String())
	}
}

func TestExportsKeepTextLevelsAndWhatABillRated(t *testing.T) {
	storetest.Each(t, explorerStart, func(t *testing.T, shop *storetest.Shop) {
		v := explorerSite(shop)
		rate := commands.Rate{Book: filepath.Join(t.TempDir(), "lab.yaml")}
		shop.OK(os.WriteFile(rate.Book, []byte(explorerBook), 0o600))
		shop.Send("b", "size", "", `{"gb": 2}`)
		shop.Advance("2026-04-02T12:00:00Z")
		owners := []string{"=1+1", "+1", "-1", "@x", "'=1", `="7"`, "蓝山, \"x\"\n_x0041_"}
		var last billing.Event
		for i, owner := range owners {
			last = shop.Send("a", "query", fmt.Sprintf("2026-04-02T0%d:30:00Z", i/4), fmt.Sprintf(`{"rows": 1.5E+1, "id": 9, "owner": %q, "tag": [1]}`, owner))
		}
		shop.Advance("2026-04-03T02:00:00Z")

		const day = "/usage?from=2026-04-02&to=2026-04-02"
		shop.Want("the owners", exportedColumns(exportedRows(v.Get(day).Press("Download CSV"))[1:5], "owner", "data.id", "#cost", "#other_fields"),
			"'=1+1|9|15|{\"tag\":[1]}\n'+1|9|15|{\"tag\":[1]}\n'-1|9|15|{\"tag\":[1]}\n'@x|9|15|{\"tag\":[1]}")
		for _, button := range []string{"Download CSV", "Download xlsx"} {
			file := v.Get(day).Press(button)
			shop.Want(button+": 7 × 15 rows, and 48 for a level set the day before", ratedTotal(shop, rate, file), "153")
			var read []string
			usage := storetest.Must(usagefile.Open(bytes.NewReader(file.Body), int64(len(file.Body)), storetest.Must(book.Load([]byte(explorerBook))), usagefile.Options{}))
			for row, err := range usage.Rows() {
				shop.OK(err)
				read = append(read, row.Event.Data["owner"].Text)
			}
			shop.Want(button+": the owners read back", fmt.Sprintf("%q", read[1:]), fmt.Sprintf("%q", owners))
		}
		sums := func(step string) string {
			return exportedColumns(exportedRows(v.Get("/usage").Press("Download CSV", "sum", step)), "start", "resource", "charge", "records", "quantity", "highest", "cost")
		}
		shop.Want("by hour", sums("hour"), "2026-04-01T00:00:00Z|b|disk|1||2|\n2026-04-02T00:00:00Z|a|rows|4|60|15|60\n2026-04-02T01:00:00Z|a|rows|3|45|15|45")
		shop.Want("by day", sums("day"), "2026-04-01T00:00:00Z|b|disk|1||2|\n2026-04-02T00:00:00Z|a|rows|7|105|15|105")

		// Each bill keeps its own records after a void and a late event.
		shop.OK(shop.Store.VoidEvent(shop.Ctx, last.Source, last.ID, "a test run"))
		shop.Send("a", "query", "2026-04-02T05:00:00Z", `{"rows": 1}`)
		shop.Advance("2026-04-03T03:00:00Z")
		for i, want := range []string{"48", "153", "139"} {
			shop.Want(fmt.Sprint("bill ", i), ratedTotal(shop, rate, v.Get("/bills/"+shop.Bills("acme")[i].ID.String()+"/usage.csv")), want)
		}
		v.Get("/usage/export?format=pdf").Want(http.StatusBadRequest, "is not one of the choices")

		shop.Customer("other", "USD", "0")
		site := webtest.Serve(shop)
		other := site.SignIn(site.Admit("other", billing.Owner))
		other.Get("/bills/" + shop.Bills("acme")[1].ID.String() + "/usage.csv").Want(http.StatusNotFound)
		shop.Want("another account's rows", len(exportedRows(other.Get("/usage/export?resource=a"))), "0")
	})
}

func TestArchivedRecordsAreNeverLeftOutInSilence(t *testing.T) {
	shop := storetest.SQLite(t, explorerStart)
	v := explorerSite(shop)
	shop.Send("a", "query", "", `{"rows": 1}`)
	shop.Send("b", "size", "", `{"gb": 1}`)
	shop.Advance("2026-04-20T12:00:00Z")
	shop.Send("a", "query", "", `{"rows": 2}`)
	done := storetest.Must(shop.Store.Archive(shop.Ctx, metering.Retention{Folder: t.TempDir(), After: 10 * 24 * time.Hour}))
	shop.OK(errors.Join(done.Failures...))

	shop.Want("what is listed", cellsOf(v.Get("/usage").Want(http.StatusOK, "have been archived"), "tbody tr", 3), "2 row")
	v.Get("/usage/export").Want(http.StatusBadRequest, "have been archived")
	v.Get("/bills/"+shop.Bills("acme")[0].ID.String()+"/usage.csv").Want(http.StatusBadRequest, "have been archived")
	shop.Want("a later export", exportedColumns(exportedRows(v.Get("/usage/export?from=2026-04-20")), "gb", "rows"), "1|\n|2")
}

func TestADownloadHoldsNoConnectionWhileItWaits(t *testing.T) {
	shop := storetest.SQLite(t, explorerStart)
	explorerSite(shop)
	shop.Send("a", "query", "", `{"rows": 1}`)
	filter := explore.Filter{Span: calendar.Month.At(shop.Now(), time.UTC)}
	// More stalled downloads than there are connections.
	for range 20 {
		next, stop := iter.Pull2(storetest.Must(shop.Store.ExportUsage(shop.Ctx, "acme", filter)).Records)
		defer stop()
		record, err, _ := next()
		shop.OK(err)
		shop.Want("the first record", record.ID, "e1")
	}
}
