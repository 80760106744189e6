# A job scheduler sold in billing units, after Azure Scheduler's plans of 2016.
# The limits and unit sizes are the published ones; the prices and the overdue policy are invented,
# and part months are charged by the time used. The vendor later withdrew Free: `closed: true` does that.
product: azure-scheduler
name: {en: Azure Scheduler, zh: Azure 计划程序}
description: {en: "Run jobs on a schedule.", zh: 按计划运行作业。}
resource: {en: job collection, plural: job collections, zh: 作业集合}
currency: USD
timezone: UTC
cycle: month
close_after: 1h
rounding: {places: 2, mode: half_up}

meters:
  tens: {name: {en: Blocks of 10 collections, zh: 每 10 个作业集合计一份}, aggregate: resources, block: 10}
  five_thousands: {name: {en: "Blocks of 5,000 collections", zh: "每 5,000 个作业集合计一份"}, aggregate: resources, block: 5000}
  ten_thousands: {name: {en: "Blocks of 10,000 collections", zh: "每 10,000 个作业集合计一份"}, aggregate: resources, block: 10000}

charges:
  standard:
    name: {en: Standard units, zh: 标准版计费单位}
    summary:
      en: Each 10 Standard collections, or part of 10, are one unit. You had {quantity} on average.
      zh: 每 10 个标准版作业集合计一个单位，不足按一个计。本月平均 {quantity}。
    scope: account
    quantity: tens
    unit: &unit {en: billing unit, plural: billing units, zh: 个计费单位}
    price: 14
  p10:
    name: {en: P10 units, zh: P10 计费单位}
    summary:
      en: Each 10,000 P10 collections, or part of 10,000, are one unit. You had {quantity} on average.
      zh: 每 10,000 个 P10 作业集合计一个单位，不足按一个计。本月平均 {quantity}。
    scope: account
    quantity: ten_thousands
    unit: *unit
    price: 140
  p20:
    name: {en: P20 units, zh: P20 计费单位}
    summary:
      en: Each 5,000 P20 collections, or part of 5,000, are one unit. You had {quantity} on average.
      zh: 每 5,000 个 P20 作业集合计一个单位，不足按一个计。本月平均 {quantity}。
    scope: account
    quantity: five_thousands
    unit: *unit
    price: 1400

attributes:
  jobs: {default: 0}
  runs_per_hour: {default: 0} # of the most frequent job
  outbound_auth: {default: false}

plans:
  free:
    name: {en: Free, zh: 免费版}
    max_resources: 1
    limits: {jobs: 5, runs_per_hour: 1, outbound_auth: false}
  standard:
    name: {en: Standard, zh: 标准版}
    default: true
    charges: [standard]
    max_resources: 100
    limits: {jobs: 50, runs_per_hour: 60}
  p10:
    name: {en: P10 Premium, zh: P10 高级版}
    charges: [p10]
    max_resources: 10000
    limits: {jobs: 50, runs_per_hour: 60}
  p20:
    name: {en: P20 Premium, zh: P20 高级版}
    charges: [p20]
    max_resources: 10000
    limits: {jobs: 1000, runs_per_hour: 60}

overdue: {warn_periods: 1, suspend_after: 15d}

labels:
  jobs: {en: Jobs, zh: 作业数}
  runs_per_hour: {en: Runs an hour of one job, zh: 单个作业每小时运行次数}
  outbound_auth: {en: Outbound authentication, zh: 出站身份验证}

notes:
  - charges: [standard, p10, p20]
    release: true
    text:
      en: A collection is billed even when it is empty or all its jobs are disabled. Only deleting it, or moving it to Free, stops that.
      zh: 作业集合即使为空或所有作业都已禁用，仍会计费。只有删除它或改为免费版才会停止计费。

calculator: # one month of collections that are alike
  inputs:
    collections: {name: {en: Job collections, zh: 作业集合数}, kind: whole, example: 12, min: 1, max: 1M}
    jobs: {name: {en: Jobs in each, zh: 每个集合的作业数}, kind: whole, default: 10, max: 1M}
    all_jobs:
      name: {en: Jobs in all, zh: 作业总数}
      help:
        en: One billing unit holds 500 jobs on Standard, 500,000 on P10 and 5,000,000 on P20.
        zh: 一个计费单位在标准版可容纳 500 个作业，P10 为 500,000 个，P20 为 5,000,000 个。
      derive: collections * jobs
    runs_per_hour: {name: {en: Runs an hour of the most frequent job, zh: 最频繁的作业每小时运行次数}, default: 1, max: 3600}
    outbound_auth: {name: {en: Jobs use outbound authentication, zh: 作业使用出站身份验证}, kind: flag}
  resources: collections
  attributes: {jobs: jobs, runs_per_hour: runs_per_hour, outbound_auth: outbound_auth}

examples:
  - {name: 10 standard collections are one unit, from: 2026-04-01, resources: [{count: 10}], total: 14}
  - {name: 11 are two units, from: 2026-04-01, resources: [{count: 11}], total: 28}
  - {name: 21 are three units, from: 2026-04-01, resources: [{count: 21}], total: 42}
  - {name: "10,001 on P10 are two units", plan: p10, from: 2026-04-01, resources: [{count: 10001}], total: 280}
  - {name: "5,001 on P20 are two units", plan: p20, from: 2026-04-01, resources: [{count: 5001}], total: 2800}
  - name: 11 for half of April, then 10
    from: 2026-04-01
    resources: [{id: kept, count: 10}, {id: deleted, until: 2026-04-16}]
    total: 21
  - name: An empty standard and an empty P10 collection
    from: 2026-04-01
    resources: [{id: small, plan: standard}, {id: large, plan: p10}]
    lines: {standard: 14, p10: 140}
    total: 154
