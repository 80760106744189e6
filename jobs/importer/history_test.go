package importer_test

import (
	"strings"
	"testing"

	"meterbook/billing/book"
	"meterbook/billing/usagefile"
	"meterbook/jobs/importer"
	. "meterbook/store/storetest"
)

func TestHistoryFromBeforeAResourceBeganIsImportedAfterAPreview(t *testing.T) {
	const rows = "1,2026-03-31 10:00,old,call\n2,2026-03-29 10:00,old,call\n3,2026-04-01,old,call\n"
	each(t, func(_ *testing.T, s *Shop) {
		s.Unchanged(func() {
			refused := Must(run(s.Ctx, s, rows, importer.Request{}))
			s.Want("too early", []any{refused.TooEarly, refused.Committed}, "[2 false]")
			preview := Must(run(s.Ctx, s, rows, importer.Request{Backdate: true, DryRun: true}))
			// Three calls, and three more days of rent.
			s.Want("preview", []any{preview.Cost, preview.Backdated[0].Start.UTC()}, "[33 2026-03-29 00:00:00 +0000 UTC]")
		})
		s.Want("stored", Must(run(s.Ctx, s, rows, importer.Request{Backdate: true})).Stored, "3")
		s.Advance("2026-04-02T18:00:00Z")
		s.WantBalance("acme", "9957") // 1 April had cost 10.
		again := Must(run(s.Ctx, s, rows, importer.Request{Backdate: true}))
		s.Want("again", []any{again.Duplicates, len(again.Backdated)}, "[3 0]")
	})
}

func TestExportsWithoutIDsGoToTheAccountsThatTheyName(t *testing.T) {
	each(t, func(_ *testing.T, s *Shop) {
		s.Customer("beta", "USD", "100")
		request := importer.Request{Product: "p", SkipBad: true, Options: usagefile.Options{Mapping: &book.Mapping{Type: "call"}}}
		run := func(rows string) importer.Result {
			file := strings.NewReader("account,subject,date\n" + rows)
			return Must(importer.Run(s.Ctx, s.Store, file, file.Size(), request))
		}
		const twice = "beta,b,2026-04-01\nbeta,b,2026-04-01\n"
		first := run(twice + "acme,a,2026-04-01\nacme,b,2026-04-01\nbeta,old,2026-04-01\nnobody,c,2026-04-01\n")
		s.Want("created and stored", []any{first.Created, first.Stored}, "[[a b] 3]")
		s.Want("refused", first.Refused.First, `[{line 5 account is "acme", but an earlier row has this resource in "beta"} `+
			`{line 6 subject "old" belongs to the account acme} {line 7 account "nobody" is not a known customer ID}]`)
		overlapping := run("beta,b,2026-04-01\n" + twice)
		s.Want("duplicates and stored", []any{overlapping.Duplicates, overlapping.Stored}, "[2 1]")
		s.Advance("2026-04-02T18:00:00Z")
		s.WantBalance("beta", "87")
	})
}
