# Payment processing: a percentage and a fee of each payment. The prices are invented.
product: payments
name: {en: Payments, zh: 收款服务}
description: {en: "Take payments, with no monthly fee.", zh: 轻松收款，没有月费。}
resource: {en: shop, plural: shops, zh: 店铺}
currency: USD
timezone: UTC
cycle: day

events:
  payment: {amount: number, method: {one_of: [card, bank], default: card}}
  dispute: {}

meters:
  card:
    name: {en: Card payments, zh: 银行卡收款}
    event: payment
    aggregate: sum
    value: amount
    when: method == "card"
  bank:
    name: {en: Bank transfers, zh: 银行转账}
    event: payment
    aggregate: sum
    value: amount
    when: method == "bank"
  disputes: {name: {en: Disputes, zh: 争议}, event: dispute, aggregate: count}

# `each` prices and rounds every event alone, and the line is the sum of those fees.
charges:
  card:
    name: {en: Card payments, zh: 银行卡收款}
    quantity: card
    unit: &usd {en: USD, zh: 美元}
    each: {percent: 2.9, flat: 0.30}
  bank: {name: {en: Bank transfers, zh: 银行转账}, quantity: bank, unit: *usd, each: {percent: 0.8, maximum: 5}}
  disputes:
    name: {en: Disputes, zh: 争议}
    quantity: disputes
    unit: {en: dispute, plural: disputes, zh: 笔}
    price: 15

overdue: {suspend_after: 7d}

labels:
  payment: {en: payment, plural: payments, zh: 收款}
  dispute: {en: dispute, plural: disputes, zh: 争议}
  amount: {en: Amount, zh: 金额}
  method: {en: Method, zh: 收款方式}
  card: {en: Card, zh: 银行卡}
  bank: {en: Bank transfer, zh: 银行转账}

examples:
  - name: 100 card payments of 19.99
    from: 2026-04-01
    events: [{type: payment, data: {amount: 19.99}, times: 100, every: 1m}]
    total: 88 # 19.99 × 2.9% + 0.30 = 0.87971, so each fee is 0.88
  - name: Two transfers and a dispute
    from: 2026-04-01
    events:
      - {type: payment, data: {amount: 500, method: bank}}
      - {type: payment, data: {amount: 1000, method: bank}}
      - {type: dispute}
    lines: {bank: 9, disputes: 15} # 4, and 8 capped at 5
    total: 24
