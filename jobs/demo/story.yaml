# The demo's 60 days. Day 0 is the first; today is day 60. The companies are made up.
# Amounts are chosen so that each customer ends in the state that its sign-in describes.
password: meterbook-demo
admin: admin@example.com
seller:
  name: Meterbook
  address: |-
    Example Cloud Ltd
    1 Example Street, Singapore
  email: billing@example.com
  transfer: |-
    Example Cloud Ltd
    Example Bank, account 000-000000-0
products: [maxcompute-cn, maxcompute, flink, schedulerx, azure-scheduler]
# Prices that the admin has changed, and not published.
drafts:
  schedulerx: {charges/hosting/2/price: "0.018"}

# In each hour from `from` up to `to` there are `times` events, each with a `chance` in 100.
# A field is one of its `values`, or a whole number from `least` to `most` that `grows` each hour.
usage:
  warehouse:
    - {type: storage, data: {bytes: {least: 290000000000, most: 292000000000, grows: 60000000}}}
    - type: sql
      from: 9
      to: 19
      chance: 70
      data: &query
        bytes: {least: 200000000, most: 9000000000}
        owner: {values: [nightly-etl, dashboards, ad-hoc]}
        url: {values: ["https://logs.example.com/sql"]}
        failed: {values: [false, false, false, false, false, false, false, false, false, true]}
        statement:
          values:
            - SELECT region, SUM(amount) FROM orders WHERE day = '${yesterday}' GROUP BY region
            - SELECT DISTINCT n FROM (SELECT k, COUNT(v) AS n FROM visits GROUP BY k) s ORDER BY n
            - SELECT o.id, c.segment FROM orders o JOIN customers c ON c.id = o.customer_id WHERE o.amount > 1000
            - SELECT DISTINCT c.segment, RANK() OVER (ORDER BY SUM(o.amount)) FROM orders o JOIN customers c ON c.id = o.customer_id JOIN items i ON i.order_id = o.id GROUP BY c.segment
    - {type: mapreduce, from: 2, to: 3, data: {core_seconds: {least: 12000, most: 30000}, owner: {values: [nightly-etl]}}}
    - {type: download, from: 10, to: 16, chance: 35, data: {bytes: {least: 5000000, most: 400000000}, network: {values: [public, public, internal]}}}
    - {type: upload, from: 1, to: 2, data: {bytes: {least: 900000000, most: 2000000000}}}
  lake:
    - {type: storage, data: {bytes: {least: 2400000000000, most: 2410000000000, grows: 300000000}}}
    - {type: sql, from: 8, to: 20, chance: 60, data: *query}
    - {type: mapreduce, from: 1, to: 3, data: {core_seconds: {least: 40000, most: 90000}, owner: {values: [nightly-etl]}}}
  leftovers:
    - {type: storage, data: {bytes: {values: [508]}}}
  stream:
    - {type: cu, from: 2, to: 3, times: 60, data: {cu: {values: [4, 4, 6]}, job: {values: [sessionize]}}}
  scheduler:
    - {type: jobs, from: 0, to: 1, data: {standalone: {least: 96, most: 104}, distributed: {values: [10]}, workers: {values: [5]}}}
    - {type: run, from: 8, to: 16, data: {job: {values: [reports, sync, cleanup]}, times: {least: 40, most: 160}}}
    - {type: run, from: 3, to: 4, data: {job: {values: [reindex]}, mode: {values: [sharding]}, workers: {values: [5]}, times: {least: 20, most: 60}}}

customers:
  - id: harbor
    name: Harbor Analytics
    address: "12 Example Quay\nSingapore 000012"
    tax_id: SG-EXAMPLE-12
    currency: USD
    steps:
      - {day: 0, top_up: 1500, note: Bank transfer}
      - {day: 0, credit: 100, days: 30, note: Welcome credit}
      - {day: 0, create: harbor-warehouse, product: maxcompute, usage: warehouse}
      - {day: 0, create: harbor-stream, product: flink, usage: stream}
      - {day: 0, create: harbor-cron, product: schedulerx, plan: professional, usage: scheduler, attributes: {jobs: 110}}
      - {day: 0, create: harbor-reports, product: azure-scheduler, attributes: {jobs: 6, runs_per_hour: 60, outbound_auth: true}}
      - {day: 1, create: harbor-trial, product: azure-scheduler, plan: free, attributes: {jobs: 2, runs_per_hour: 1}}
      - {day: 12, buy: harbor-reserved, product: maxcompute, plan: reserved, units: 10, months: 1, renewal: auto}
      - {day: 12, create: harbor-lake, product: maxcompute, plan: reserved, usage: lake}
      - {day: 35, top_up: 1000, note: Bank transfer}
      - {day: 50, change: harbor-reserved, units: 15}
      - {day: 55, credit: 150, days: 45, note: Goodwill credit}
      - {day: 56, budget: 600}
      - {day: 56, budget: 200, product: schedulerx}
      - {day: 57, report: harbor-warehouse, event: late, days: 3, type: mapreduce, attributes: {core_seconds: 54000, owner: backfill}}
      - {day: 58, report: harbor-warehose, event: mistyped, type: download, attributes: {bytes: 2000000}}
      - {day: 59, report: harbor-warehouse, event: with-a-unit, type: download, attributes: {bytes: 2 MB}}
  - id: lanshan
    name: 蓝山数据
    address: 上海市示例路 88 号
    tax_id: 91310000EXAMPLE088
    currency: CNY
    language: zh
    steps:
      - {day: 0, top_up: 9000, note: 银行转账}
      - {day: 0, create: warehouse_prod, product: maxcompute-cn, usage: warehouse}
      - {day: 3, create: warehouse_dev, product: maxcompute-cn, usage: leftovers}
      - {day: 5, create: lake_prod, product: maxcompute-cn, region: shanghai, usage: lake}
      - {day: 20, buy: lake-reserved, product: maxcompute-cn, plan: reserved, region: shanghai, units: 20, months: 1, renewal: auto}
      - {day: 20, move: lake_prod, plan: reserved}
      - {day: 30, change: lake-reserved, units: 10}
      - {day: 40, top_up: 3000, note: 银行转账}
  - id: haixing
    name: 海星物流
    currency: CNY
    language: zh
    steps:
      - {day: 30, top_up: 4200, note: 银行转账}
      - {day: 34, buy: routing-reserved, product: maxcompute-cn, plan: reserved, units: 10, months: 1, renewal: auto}
      - {day: 34, create: routing, product: maxcompute-cn, plan: reserved, usage: warehouse}
      - {day: 45, buy: pilot-reserved, product: maxcompute-cn, plan: reserved, region: shenzhen, units: 10, months: 1, renewal: none}
  - id: qingtian
    name: 青田科技
    currency: CNY
    language: zh
    steps:
      - {day: 24, top_up: 1800, note: 银行转账}
      - {day: 25, buy: research-reserved, product: maxcompute-cn, plan: reserved, units: 10, months: 1}
      - {day: 25, create: research, product: maxcompute-cn, plan: reserved, usage: warehouse}
  - id: juniper
    name: Juniper Games
    currency: USD
    steps:
      - {day: 20, top_up: 170, note: Bank transfer}
      - {day: 20, create: juniper-events, product: schedulerx, plan: professional, usage: scheduler, attributes: {jobs: 110}}
      - {day: 22, create: juniper-test, product: schedulerx}
      - {day: 29, release: juniper-test}
  - id: kestrel
    name: Kestrel Labs
    currency: USD
    steps:
      - {day: 45, top_up: 50, note: Bank transfer}
      - {day: 45, create: kestrel-stream, product: flink, usage: stream}
