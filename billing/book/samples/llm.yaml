# Language models, priced by the token and paid from a balance. The models and prices are invented.
product: llm
name: {en: Model API, zh: 模型 API}
description: {en: "Language models, priced by the token.", zh: 按 token 计费的语言模型。}
resource: {en: project, plural: projects, zh: 项目}
currency: USD
timezone: UTC
cycle: hour
rounding: {places: 6} # an hour's few tokens cost less than a cent

events:
  completion: {model: text, input: number, output: number}

# One row for each model. An event for any other is refused, so nothing is served unpriced.
dimensions:
  model:
    large: {name: {en: Large, zh: 大型}, rates: {input: 5, output: 25}}
    medium: {name: {en: Medium, zh: 中型}, rates: {input: 2, output: 10}}
    small: {name: {en: Small, zh: 小型}, rates: {input: 1, output: 5}}

meters:
  input: {name: {en: Input tokens, zh: 输入 token}, event: completion, aggregate: sum, value: input}
  output: {name: {en: Output tokens, zh: 输出 token}, event: completion, aggregate: sum, value: output}

charges:
  input:
    name: {en: Input, zh: 输入}
    quantity: input
    unit: &token {en: token, plural: tokens, zh: token}
    by: model # a line for each model
    per: 1000000 # the price of a million, with no rounding up
    price: input # the name of a rate in the table
  output: {name: {en: Output, zh: 输出}, quantity: output, unit: *token, by: model, per: 1000000, price: output}

plans:
  payg:
    name: {en: Pay as you go, zh: 按量付费}
    description: {en: "Top up, and pay only for what you use.", zh: 先充值，用多少付多少。}
    charges: [input, output]
    needs_funds: true # service stops when the balance is used up
  pro:
    name: {en: Pro, zh: 专业版}
    description: {en: "For steady use, with more credit than it costs.", zh: 适合稳定用量，所含额度高于月费。}
    charges: [input, output]
    credit: {amount: 30} # taken off each month's usage; it does not carry over
    prepaid: {monthly: 25, maximum: 1}

renewal: {months: [1], attempts: [-1], fall_back: payg}
overdue: {warn_periods: 24, suspend_after: 3d} # warn when less than a day's funds are left

labels:
  completion: {en: completion, plural: completions, zh: 模型调用}
  model: {en: Model, zh: 模型}
  input: {en: Input tokens, zh: 输入 token}
  output: {en: Output tokens, zh: 输出 token}

# The input "model" is named after the dimension, so it offers its values.
calculator:
  inputs:
    workloads:
      name: {en: Workload, zh: 工作负载}
      rows:
        model: {name: {en: Model, zh: 模型}, default: medium}
        requests: {name: {en: Requests an hour, zh: 每小时请求数}, kind: whole, default: 20}
        input: {name: {en: Input tokens of each, zh: 每次输入 token 数}, kind: whole, default: 1500}
        output: {name: {en: Output tokens of each, zh: 每次输出 token 数}, kind: whole, default: 300}
  meters: {input: requests * input, output: requests * output}
  periods: 720 # a month of hours

examples:
  - name: Two models in one hour
    from: 2026-04-01
    events:
      - {type: completion, data: {model: large, input: 1000000, output: 200000}}
      - {type: completion, data: {model: small, input: 8000000, output: 1000000}}
    lines: {input: 13, output: 10} # 1 × 5 + 8 × 1; 0.2 × 25 + 1 × 5
    total: 23
  - name: Pro's credit runs out in the second hour
    plan: pro
    from: 2026-04-01
    to: 2026-04-01 02:00
    events: [{type: completion, data: {model: large, input: 2000000, output: 400000}, times: 2, every: 1h}]
    lines: {input: 20, output: 20, included_credit: -30} # each hour: 2 × 5 and 0.4 × 25
    total: 10
