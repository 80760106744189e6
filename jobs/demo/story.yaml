# The demo's history. The companies are made up. A step happens `ago` days before today, in the morning; one without
# that happens as the demo starts. Each customer ends as its sign-in says on any date, so what depends on the calendar
# month is left to those last steps. Every hour of a product that is billed hourly takes time to replay, so those start late.
password: meterbook-demo
admin: admin@example.com
timezone: Asia/Shanghai
seller:
  name: Meterbook
  address: |-
    Example Cloud Ltd
    1 Example Street, Dublin
  country: IE
  tax_id: IE0000000EX
  email: billing@example.com
  transfer: |-
    Example Cloud Ltd
    Example Bank, account 000-000000-0
tax_rules:
  - {countries: [IE], rate: 23, category: standard}
  - {countries: [DE, FR, NL], tax_id: with, category: reverse_charge}
  - {countries: [DE, FR, NL], rate: 23, category: standard}
  - {category: outside_scope}
coupons:
  - {code: LAUNCH, offer: {percent: 25, months: 6, product: saas}}
  - {code: WELCOME, offer: {credit: 10, currency: USD, days: 90}}

# The samples, in the order in which they are listed. `add` has YAML to put into one, by its path.
products:
  - sample: llm
  - sample: saas
    add:
      charges/contract_runs: >-
        {name: {en: Runs, zh: 运行}, quantity: runs, unit: {en: run, plural: runs, zh: 次}, scope: account, accumulate: true,
        per: 1000, price: 1.20}
      plans/enterprise: "{name: {en: Enterprise, zh: 企业版}, private: true, charges: [contract_runs]}"
  - sample: vps
  - sample: payments
  - sample: maxcompute-cn
  - sample: maxcompute
  - sample: flink
  - sample: schedulerx
  - sample: azure-scheduler

# What the admin enters in the price editor.
price_changes:
  - {ago: 20, product: payments, prices: {charges/card/each/percent: "7.2"}}
  - {ago: 17, product: payments, prices: {charges/card/each/percent: "2.7"}, corrects: 2, reason: The card fee of 2.7% was mistyped as 7.2%.}
  - {product: schedulerx, prices: {charges/hosting/2/price: "0.018"}, draft: true}

# In each hour from `from` up to `to` there are `times` events, each with a `chance` in 100.
# A field is one of its `values`, or a whole number from `least` to `most` that `grows` each hour.
usage:
  chat:
    - {type: completion, times: 3, data: {model: {values: [medium]}, input: {least: 4000, most: 12000}, output: {least: 500, most: 2500}}}
    - {type: completion, times: 2, data: {model: {values: [small]}, input: {least: 8000, most: 20000}, output: {least: 300, most: 900}}}
  summaries:
    - &long {type: completion, from: 15, chance: 60, data: {model: {values: [large]}, input: {least: 40000, most: 60000}, output: {least: 8000, most: 12000}}}
  agents:
    - {type: completion, times: 4, data: {model: {values: [medium]}, input: {least: 10000, most: 30000}, output: {least: 2000, most: 6000}}}
    - *long
  evaluation:
    - {type: completion, data: {model: {values: [large]}, input: {least: 800000, most: 1200000}, output: {least: 150000, most: 250000}}}
  few-runs:
    - {type: run, from: 16, to: 18, data: {runs: {least: 6, most: 18}}}
  backfill:
    - {type: run, data: {runs: {least: 40, most: 60}}}
  runs:
    - {type: run, from: 16, to: 22, data: {runs: {least: 250, most: 750}}}
  many-runs:
    - {type: run, from: 16, to: 22, data: {runs: {least: 2500, most: 5500}}}
  website:
    - {type: traffic, data: {bytes: {least: 2000000000, most: 9000000000}}}
  shop:
    - {type: payment, from: 16, chance: 80, data: {amount: {least: 15, most: 120}}}
    - {type: payment, from: 18, to: 19, chance: 40, data: {amount: {least: 200, most: 900}, method: {values: [bank]}}}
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
  - id: lumen
    name: Lumen Assistants
    address: "40 Example Avenue\nAustin, TX 78700"
    country: US
    currency: USD
    steps:
      - {ago: 14, redeem: WELCOME}
      - {ago: 14, top_up: 40, note: Bank transfer}
      - {ago: 14, create: lumen-chat, product: llm, usage: chat}
      - {exhaust: lumen-chat, usage: summaries}
  - id: orbit
    name: Orbit Research
    address: "Beispielstraße 7\n10115 Berlin"
    country: DE
    tax_id: DE000000007
    currency: USD
    steps:
      - {ago: 10, top_up: 600, note: Bank transfer}
      - {ago: 10, buy: orbit-pro, product: llm, plan: pro, units: 1, months: 1, renewal: auto}
      - {ago: 10, create: orbit-agents, product: llm, plan: pro, usage: agents}
      - {ago: 10, budget: 150, stop: true}
      - {exhaust: orbit-agents, usage: evaluation}
  - id: pinecone
    name: Pinecone Agency
    address: &galway "3 Example Lane\nGalway"
    country: IE
    currency: USD
    steps:
      - {ago: 25, create: pinecone-ops, product: saas, usage: few-runs}
      - {exhaust: pinecone-ops, usage: backfill}
  - id: pinecone-labs
    name: Pinecone Labs
    owner: pinecone
    address: *galway
    country: IE
    currency: USD
    steps:
      - {ago: 4, buy: pinecone-pro, product: saas, plan: pro, units: 1, months: 1, trial: true, renewal: auto}
      - {ago: 4, create: pinecone-pilot, product: saas, plan: pro, usage: runs, attributes: {members: 2}}
      - {ago: 2, top_up: 100, note: Bank transfer}
  - id: fernwood
    name: Fernwood Studio
    address: "18 rue de l'Exemple\n69001 Lyon"
    country: FR
    tax_id: FR00000000018
    currency: USD
    steps:
      - {ago: 75, top_up: 600, note: Bank transfer}
      - {ago: 75, redeem: LAUNCH}
      - {ago: 75, buy: fernwood-team, product: saas, plan: team, units: 8, months: 1, renewal: auto}
      - {ago: 75, create: fernwood-main, product: saas, plan: team, usage: runs, attributes: {members: 7, sso: true}}
      - {ago: 35, change: fernwood-team, units: 12}
      - {ago: 2, schedule: fernwood-team, plan: team, units: 9}
  # The last invoice that has fallen due was issued 30 to 61 days ago, so it is still unpaid.
  - id: atlas
    name: Atlas Freight
    address: "900 Example Boulevard\nChicago, IL 60600"
    country: US
    currency: USD
    payment_days: 30
    steps:
      - {ago: 95, create: atlas-dispatch, product: saas, plan: enterprise, usage: many-runs, attributes: {members: 140, sso: true}}
      - {ago: 95, commit: 1000, product: saas, months: 1}
      - {ago: 62, pay_invoices: true}
      - {ago: 34, pause: Their accounts department is moving to a new system., days: 60}
  - id: tidepool
    name: Tidepool Outfitters
    address: "5 Example Pier\nCork"
    country: IE
    tax_id: IE0000005EX
    currency: USD
    steps:
      - {ago: 45, top_up: 900, note: Bank transfer}
      - {ago: 45, create: tidepool-shop, product: payments, usage: shop}
      - {ago: 18, top_up: 700, note: Bank transfer}
      - {ago: 10, create: tidepool-web, product: vps, plan: small, usage: website}
      - {ago: 10, create: tidepool-db, product: vps, plan: large, attributes: {memory_gb: 8}}
      - {ago: 5, create: tidepool-staging, product: vps, plan: small}
      - {ago: 3, release: tidepool-staging}
  # The refund is in a later month than the purchase, which makes a credit note.
  - id: willow
    name: Willow Print
    address: "Voorbeeldstraat 2\n3511 Utrecht"
    country: NL
    tax_id: NL000000002B01
    currency: USD
    steps:
      - {ago: 80, top_up: 200, note: Bank transfer}
      - {ago: 80, buy: willow-pro, product: saas, plan: pro, units: 1, months: 12}
      - {ago: 45, cancel: willow-pro}
      - {ago: 43, close: The customer has left.}

  - id: harbor
    name: Harbor Analytics
    address: "12 Example Quay\nSingapore 000012"
    tax_id: SG-EXAMPLE-12
    country: SG
    currency: USD
    steps:
      - {ago: 60, top_up: 1500, note: Bank transfer}
      - {ago: 60, credit: 100, days: 30, note: Welcome credit}
      - {ago: 60, create: harbor-warehouse, product: maxcompute, usage: warehouse}
      - {ago: 60, create: harbor-cron, product: schedulerx, plan: professional, usage: scheduler, attributes: {jobs: 110}}
      - {ago: 60, create: harbor-reports, product: azure-scheduler, attributes: {jobs: 6, runs_per_hour: 60, outbound_auth: true}}
      - {ago: 59, create: harbor-trial, product: azure-scheduler, plan: free, attributes: {jobs: 2, runs_per_hour: 1}}
      - {ago: 48, buy: harbor-reserved, product: maxcompute, plan: reserved, units: 10, months: 1, renewal: auto}
      - {ago: 48, create: harbor-lake, product: maxcompute, plan: reserved, usage: lake}
      - {ago: 25, top_up: 800, note: Bank transfer}
      - {ago: 10, change: harbor-reserved, units: 15}
      - {ago: 6, create: harbor-stream, product: flink, usage: stream}
      - {ago: 5, credit: 150, days: 45, note: Goodwill credit}
      - {ago: 4, budget: 600}
      - {ago: 4, budget: 200, product: schedulerx}
      - {ago: 3, report: harbor-warehouse, event: late, days: 3, type: mapreduce, attributes: {core_seconds: 54000, owner: backfill}}
      - {ago: 2, report: harbor-warehose, event: mistyped, type: download, attributes: {bytes: 2000000}}
      - {ago: 1, report: harbor-warehouse, event: with-a-unit, type: download, attributes: {bytes: 2 MB}}
  - id: lanshan
    name: 蓝山数据
    address: 上海市示例路 88 号
    tax_id: 91310000EXAMPLE088
    country: CN
    currency: CNY
    language: zh
    steps:
      - {ago: 60, top_up: 9000, note: 银行转账}
      - {ago: 60, create: warehouse_prod, product: maxcompute-cn, usage: warehouse}
      - {ago: 57, create: warehouse_dev, product: maxcompute-cn, usage: leftovers}
      - {ago: 55, create: lake_prod, product: maxcompute-cn, region: shanghai, usage: lake}
      - {ago: 40, buy: lake-reserved, product: maxcompute-cn, plan: reserved, region: shanghai, units: 20, months: 1, renewal: auto}
      - {ago: 40, move: lake_prod, plan: reserved}
      - {ago: 30, change: lake-reserved, units: 10}
      - {ago: 20, top_up: 3000, note: 银行转账}
  - id: haixing
    name: 海星物流
    country: CN
    currency: CNY
    language: zh
    steps:
      - {ago: 30, top_up: 4200, note: 银行转账}
      - {ago: 26, buy: routing-reserved, product: maxcompute-cn, plan: reserved, units: 10, months: 1, renewal: auto}
      - {ago: 26, create: routing, product: maxcompute-cn, plan: reserved, usage: warehouse}
      - {ago: 15, buy: pilot-reserved, product: maxcompute-cn, plan: reserved, region: shenzhen, units: 10, months: 1, renewal: none}
  - id: qingtian
    name: 青田科技
    country: CN
    currency: CNY
    language: zh
    steps:
      - {ago: 36, top_up: 1800, note: 银行转账}
      - {ago: 35, buy: research-reserved, product: maxcompute-cn, plan: reserved, units: 10, months: 1}
      - {ago: 35, create: research, product: maxcompute-cn, plan: reserved, usage: warehouse}
  - id: juniper
    name: Juniper Games
    country: US
    currency: USD
    steps:
      - {ago: 40, top_up: 170, note: Bank transfer}
      - {ago: 40, create: juniper-events, product: schedulerx, plan: professional, usage: scheduler, attributes: {jobs: 110}}
      - {ago: 38, create: juniper-test, product: schedulerx}
      - {ago: 31, release: juniper-test}
  - id: kestrel
    name: Kestrel Labs
    country: US
    currency: USD
    steps:
      - {ago: 15, top_up: 50, note: Bank transfer}
      - {ago: 15, create: kestrel-stream, product: flink, usage: stream}
