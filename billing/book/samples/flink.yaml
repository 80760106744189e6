# Stream processing, after Alibaba Cloud Realtime Compute for Apache Flink's prices of March 2026.
# Our choices: the rounding, the warning, and a part hour's management fee by the time used.
# Suspension and release follow the vendor's page on overdue payments.
product: flink
name: {en: Realtime Compute for Apache Flink, zh: 实时计算 Flink 版}
description: {en: "Stream processing, billed by the compute that your jobs hold.", zh: 流式计算，按作业占用的计算资源计费。}
resource: {en: workspace, plural: workspaces, zh: 工作空间}
currency: USD
timezone: Asia/Shanghai
cycle: hour
close_after: 5m
rounding: {places: 4, mode: half_up}

regions:
  singapore: {name: {en: Singapore, zh: 新加坡}, rates: {cu_hour: 0.09}}
  beijing: {name: {en: China (Beijing), zh: 华北 2（北京）}, rates: {cu_hour: 0.06}}
  shanghai: {name: {en: China (Shanghai), zh: 华东 2（上海）}, rates: {cu_hour: 0.06}}
  shenzhen: {name: {en: China (Shenzhen), zh: 华南 1（深圳）}, rates: {cu_hour: 0.06}}
  hangzhou: {name: {en: China (Hangzhou), zh: 华东 1（杭州）}, rates: {cu_hour: 0.06}}
  hangzhou-h: {name: {en: China (Hangzhou) Zone H, zh: 华东 1（杭州）可用区 H}, rates: {cu_hour: 0.06}, closed: true}
  zhangjiakou: {name: {en: China (Zhangjiakou), zh: 华北 3（张家口）}, rates: {cu_hour: 0.05}, closed: true}
  hongkong: {name: {en: China (Hong Kong), zh: 中国香港}, rates: {cu_hour: 0.09}}
  tokyo: {name: {en: Japan (Tokyo), zh: 日本（东京）}, rates: {cu_hour: 0.10}}
  jakarta: {name: {en: Indonesia (Jakarta), zh: 印度尼西亚（雅加达）}, rates: {cu_hour: 0.08}}
  kuala-lumpur: {name: {en: Malaysia (Kuala Lumpur), zh: 马来西亚（吉隆坡）}, rates: {cu_hour: 0.08}}
  dubai: {name: {en: UAE (Dubai), zh: 阿联酋（迪拜）}, rates: {cu_hour: 0.0854}}
  frankfurt: {name: {en: Germany (Frankfurt), zh: 德国（法兰克福）}, rates: {cu_hour: 0.10}}
  london: {name: {en: UK (London), zh: 英国（伦敦）}, rates: {cu_hour: 0.09}}
  silicon-valley: {name: {en: US (Silicon Valley), zh: 美国（硅谷）}, rates: {cu_hour: 0.07}}
  virginia: {name: {en: US (Virginia), zh: 美国（弗吉尼亚）}, rates: {cu_hour: 0.075}}
  mexico: {name: {en: Mexico, zh: 墨西哥}, rates: {cu_hour: 0.0532}}

events:
  cu: # one sample a minute for each job or session cluster, busy or idle
    cu: number
    job: {default: ""}

meters:
  cu_minutes: {name: {en: CU-minutes, zh: CU·分钟}, event: cu, aggregate: sum, value: cu}
  workspace: {name: {en: Part of the hour active, zh: 本小时内的在用时长占比}, aggregate: resources}

charges:
  compute:
    name: {en: Compute, zh: 计算资源}
    summary:
      en: Your jobs and session clusters held {quantity}, sampled once a minute.
      zh: 作业和 Session 集群共占用 {quantity}，每分钟采样一次。
    quantity: cu_minutes / 60
    unit: {en: CU-hour, plural: CU-hours, zh: CU·时}
    price: cu_hour
  management:
    name: {en: Management, zh: 管控资源}
    summary:
      en: A workspace takes 2 CU to manage, whether or not it runs jobs.
      zh: 无论是否运行作业，每个工作空间都占用 2 CU 管控资源。
    quantity: 2 * workspace
    unit: {en: CU-hour, plural: CU-hours, zh: CU·时}
    price: cu_hour

plans:
  payg:
    name: {en: Pay as you go, zh: 按量付费}
    charges: [compute, management]

overdue: {warn_periods: 24, suspend_after: 0h, release_after: 15d}

labels:
  cu: {en: CU sample, plural: CU samples, zh: CU 采样}
  job: {en: Job, zh: 作业}
  hour: {en: An hour, zh: 一小时}
  day: {en: A day, zh: 一天}

notes:
  - charges: [management]
    release: true
    text:
      en: The workspace is billed, not the jobs, so only releasing it stops the charges. A charge that arrives after the release is for the time before it.
      zh: 计费对象是工作空间而不是作业，只有释放工作空间才会停止计费。释放后收到的账单是释放之前的用量。
  - charges: [compute]
    text:
      en: Capacity is not reserved, so a job may fail to start while its region is busy.
      zh: 计算资源不做预留，所在地域繁忙时作业可能无法启动。
  - release: true
    text:
      en: Back up your jobs before you release a workspace. The packages that you uploaded stay in your own storage.
      zh: 释放工作空间前请先备份作业。已上传的程序包仍保留在您自己的存储中。

calculator: # one workspace; a day is priced as 24 of its mean hour
  inputs:
    span: {name: {en: Estimate for, zh: 估算范围}, one_of: [hour, day]}
    levels:
      name: {en: Level, plural: Levels, zh: 用量档位}
      help: {en: "Add a row for each level, or for each job.", zh: 每个用量档位或每个作业填一行。}
      rows:
        cu: {name: {en: CUs held, zh: 占用 CU 数}, unit: CU, example: 4, max: 1M}
        minutes: {name: {en: For, zh: 持续}, unit: &minutes {en: minute, plural: minutes, zh: 分钟}, kind: whole, default: 60, max: 60, when: span == "hour"}
        hours: {name: {en: For, zh: 持续}, unit: {en: hour, plural: hours, zh: 小时}, default: 24, max: 24, when: span == "day"}
    created:
      name: {en: Workspace created at minute, zh: 工作空间创建于第几分钟}
      help: {en: Leave it at 0 if the workspace is there for the whole hour., zh: 工作空间整个小时都存在时填 0。}
      unit: *minutes
      kind: whole
      max: 59
      when: span == "hour"
  meters:
    cu_minutes: cu * (minutes + hours * 60 / 24)
    workspace: 1 - created / 60
  periods: 'span == "day" ? 24 : 1'

examples:
  - name: 4 CU for 30 minutes, then 2 CU for 30
    region: singapore
    from: 2026-03-02 10:00
    events:
      - {type: cu, every: 1m, times: 30, data: {cu: 4}}
      - {type: cu, time: 2026-03-02 10:30, every: 1m, times: 30, data: {cu: 2}}
    lines: {compute: 0.27, management: 0.18}
    total: 0.45
  - name: An hour without jobs
    region: singapore
    from: 2026-03-02 10:00
    total: 0.18
  - name: No jobs, and created at half past
    region: singapore
    from: 2026-03-02 10:00
    resources: [{from: 2026-03-02 10:30}]
    total: 0.09
