# Virtual servers by the hour, with a monthly cap and pooled traffic. The prices are invented.
product: vps
name: {en: Cloud Servers, zh: 云服务器}
description: {en: "Servers by the hour, never more than the monthly price.", zh: 按小时计费的服务器，每月费用封顶。}
resource: {en: server, plural: servers, zh: 服务器}
currency: USD
timezone: UTC
cycle: hour
rounding: {places: 3}

events:
  traffic: {bytes: number}
meters:
  hours: {name: {en: Hours running, zh: 运行小时数}, aggregate: hours} # needs no events
  bytes: {name: {en: Outbound traffic, zh: 出站流量}, event: traffic, aggregate: sum, value: bytes}

charges:
  small:
    name: {en: Small server, zh: 小型服务器}
    quantity: ceil(hours) # a started hour counts as a whole one
    unit: &hour {en: hour, plural: hours, zh: 小时}
    accumulate: true # billed hourly, but the maximum is for the month
    price: 0.009
    maximum: 6
  large:
    name: {en: Large server, zh: 大型服务器}
    quantity: ceil(hours)
    unit: *hour
    accumulate: true
    price: 0.036
    maximum: 24
  traffic:
    name: {en: Traffic, zh: 流量}
    quantity: bytes / GiB
    unit: {en: GB, zh: GB}
    scope: account # the servers' allowances make one pool
    accumulate: true
    price: 0.01

attributes:
  memory_gb: {default: 1}

# Each server brings its traffic to the pool, in proportion to the part of the month for which it exists.
plans:
  small: {name: {en: Small, zh: 小型}, charges: [small, traffic], included: {traffic: 1000}, limits: {memory_gb: 2}}
  large: {name: {en: Large, zh: 大型}, charges: [large, traffic], included: {traffic: 4000}, limits: {memory_gb: 8}}

overdue: {warn_periods: 72, suspend_after: 3d, release_after: 14d}

labels:
  traffic: {en: traffic report, plural: traffic reports, zh: 流量记录}
  bytes: {en: Bytes, zh: 字节数}
  memory_gb: {en: Memory in GB, zh: 内存（GB）}

examples:
  - name: 100.5 hours are billed as 101
    from: 2026-05-01
    to: 2026-05-06
    resources: [{until: 2026-05-05 04:30}]
    total: 0.909 # 101 × 0.009
  - name: Two servers reach their caps and share their traffic
    from: 2026-05-01
    to: 2026-06-01
    resources: [{id: web, plan: small}, {id: db, plan: large}]
    events: [{type: traffic, subject: web, data: {bytes: 5905580032000}}] # 5,500 GB
    lines: {small: 6, large: 24, traffic: 5} # 744 hours would cost 6.696 and 26.784; (5,500 − 5,000) × 0.01
    total: 35
