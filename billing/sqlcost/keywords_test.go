package sqlcost_test

import (
	"slices"
	"strings"
	"testing"

	"meterbook/billing/sqlcost"
)

var statements = []struct {
	name, sql string
	want      int
}{
	{"nothing", "", 1},
	{"plain", "SELECT COUNT(*) FROM t", 1},
	{"worked example", "SELECT DISTINCT n FROM (SELECT k, COUNT(v) AS n FROM t GROUP BY k) s ORDER BY n", 4},
	{"case and spacing", "select a from t Group\r\n\tbY a oRDER /* why */ by a", 3},
	{"kinds of join", "SELECT 1 FROM a LEFT OUTER JOIN b ON x CROSS JOIN c JOIN(d)", 4},
	{"count distinct", "SELECT COUNT(DISTINCT x) FROM t", 2},
	{"is distinct from", "SELECT a IS DISTINCT FROM b, a IS NOT DISTINCT FROM c FROM t", 1},
	{"one insert", "INSERT INTO a SELECT 1", 1},
	{"two inserts", "FROM t INSERT INTO a SELECT 1 INSERT INTO b SELECT 2", 1},
	{"four inserts", strings.Repeat("INSERT OVERWRITE TABLE a SELECT 1 ", 4), 3},
	{"the insert function", "SELECT INSERT(a), INSERT(b), INSERT(c)", 1},
	{"order inside a window", "SELECT rank() OVER (PARTITION BY f(a) ORDER BY b) FROM t", 2},
	{"order after a window", "SELECT rank() OVER (ORDER BY b) FROM t ORDER BY a", 3},
	{"named window", "SELECT sum(a) OVER w, avg(a) OVER w FROM t WINDOW w AS (ORDER BY b)", 3},
	{"window built on another", "SELECT sum(a) OVER v FROM t WINDOW w AS (PARTITION BY k), v AS (w ORDER BY b)", 2},
	{"order in a common table", "WITH c AS (SELECT a FROM t ORDER BY a) SELECT * FROM c", 2},
	{"ignore nulls", "SELECT lag(a) IGNORE NULLS OVER w FROM t", 2},
	{"alias named over", "SELECT max(a) over, b over, min(a) over FROM t", 1},
	{"longer names", "SELECT join_date, t.over, t . join, distinct_ids, 订单join, $join FROM joined", 1},
	{"number that ends in a point", "SELECT 1 FROM a JOIN b ON x > 1. JOIN c ON y > 2. ORDER BY 1", 4},
	{"number that starts with a point", "SELECT DISTINCT .5 FROM t1.join", 2},
	{"comments", "SELECT 1 -- JOIN\n/* GROUP BY\n*/ FROM a JOIN b", 2},
	{"old Mac line end", "SELECT 1 -- x\rFROM a JOIN b", 2},
	{"strings", `SELECT 'JOIN', "ORDER BY", 'it''s JOIN', 'a\' JOIN', '--' FROM a JOIN b`, 2},
	{"quoted name", "SELECT `join`, `a\\` FROM a JOIN b", 2},
	{"parameter", "SELECT ${join} FROM t", 1},
	{"open string", "SELECT DISTINCT 'a JOIN b", 2},
	{"open comment", "SELECT DISTINCT a /* JOIN", 2},
	{"wide space", "SELECT a FROM t GROUP\u3000BY a", 2},
	{"deep brackets", strings.Repeat("(", 1000) + "a JOIN b" + strings.Repeat(")", 1001), 2},
}

func TestCount(t *testing.T) {
	for _, c := range statements {
		if got := sqlcost.Count(c.sql); got != c.want {
			t.Errorf("%s: got %d, want %d", c.name, got, c.want)
		}
	}
}

func TestFindGivesPlacesInBytes(t *testing.T) {
	want := []sqlcost.Keyword{{Kind: sqlcost.Join, Start: 7, End: 11}, {Kind: sqlcost.GroupBy, Start: 14, End: 23}}
	if got := sqlcost.Find("订单 join b group  by"); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func FuzzFind(f *testing.F) {
	for _, c := range statements {
		f.Add(c.sql)
	}
	f.Fuzz(func(t *testing.T, sql string) {
		end := 0
		for _, k := range sqlcost.Find(sql) {
			if k.Start < end || k.End <= k.Start || k.End > len(sql) {
				t.Fatalf("%v is out of order or out of the text", k)
			}
			end = k.End
		}
		count := sqlcost.Count(sql)
		if count < 1 || sqlcost.Count("/* JOIN */ -- DISTINCT\n"+sql) != count {
			t.Fatalf("the count %d is below 1, or a comment changes it", count)
		}
	})
}
