# A distributed job scheduler, after Alibaba Cloud SchedulerX's prices of June 2025.
# Our choices: the time zone, rounding and warning. Suspension follows the vendor's page on overdue payments.
# Features describe the scheduler, for its operator to enforce; they do not limit this portal.
product: schedulerx
name: SchedulerX
description: {en: "Distributed job scheduling, billed by the jobs that you host.", zh: 分布式任务调度，按托管的任务计费。}
resource: {en: application, plural: applications, zh: 应用}
currency: USD
timezone: Asia/Shanghai
cycle: day
close_after: 1h
rounding: {places: 4, mode: half_up}

events:
  jobs: # what is enabled from now on; sent on each change
    standalone: number
    distributed: {default: 0} # broadcast, sharding and both kinds of MapReduce
    workers: {default: 1}
  run:
    job: text
    mode: {default: standalone, one_of: [standalone, broadcast, sharding, mapreduce, visual_mapreduce]}
    workers: {default: 1}
    time_type: {default: cron, one_of: [cron, fixed_rate, second_delay]}
    times: {default: 1}

meters:
  hosted:
    name: {en: Most jobs enabled at once, zh: 同时启用的任务数峰值}
    event: jobs
    aggregate: peak
    value: standalone + distributed * workers
  runs:
    name: {en: Runs × workers, zh: 调度次数 × Worker 数}
    event: run
    aggregate: sum
    value: 'times * (mode == "standalone" ? 1 : workers)'
    when: time_type != "second_delay"
  second_delay_minutes:
    name: {en: Minutes in which a second-delay job ran, zh: 秒级任务的运行分钟数}
    event: run
    aggregate: unique
    of: [job, minute]
    when: time_type == "second_delay"

charges:
  hosting:
    name: {en: Job hosting, zh: 任务托管}
    summary:
      en: At their busiest, your applications hosted {quantity}. A standalone job is 1 CU; a distributed job is 1 CU for each worker.
      zh: 各应用的托管峰值合计 {quantity}。单机任务计 1 CU，分布式任务每个 Worker 计 1 CU。
    scope: account
    quantity: hosted
    unit: CU
    tiers:
      - {up_to: 5, price: 0}
      - {up_to: 200, price: 0.02}
      - {up_to: 1000, price: 0.01}
      - {up_to: 10000, price: 0.005}
      - {price: 0.002}
  scheduling:
    name: {en: Job scheduling, zh: 任务调度}
    summary:
      en: Scheduling took {quantity}. A run is 1 CU for each worker; a second-delay job is 1 CU for each minute in which it ran.
      zh: 调度共消耗 {quantity}。每次调度每个 Worker 计 1 CU，秒级任务每运行一分钟计 1 CU。
    scope: account
    quantity: runs + second_delay_minutes
    unit: CU
    tiers:
      - {up_to: 30, price: 0}
      - {up_to: 10000, price: 0.002}
      - {up_to: 50000, price: 0.001}
      - {up_to: 100000, price: 0.0005}
      - {up_to: 1000000, price: 0.0002}
      - {price: 0.0001}

attributes:
  jobs: {default: 0}
  visual_mapreduce_tasks: {default: 0}

plans:
  basic:
    name: {en: Basic, zh: 基础版}
    charges: [hosting]
    limits: {jobs: 1000, visual_mapreduce_tasks: 300}
    features:
      scheduling: true
      logging: false
      stack_display: false
      tracing: false
      dashboard: false
      workflow_diagram: false
      transfer_encryption: false
      tag_routing: false
      task_search: false # this and task_tags: in visual MapReduce
      task_tags: false
      job_history: 30 # latest runs shown
      alert_channels: [dingtalk, email]
      api: job_management # create, update and delete jobs
  professional:
    name: {en: Professional, zh: 专业版}
    charges: [hosting, scheduling]
    limits: {jobs: 100000, visual_mapreduce_tasks: 1000}
    features:
      scheduling: true
      logging: true
      stack_display: true
      tracing: true
      dashboard: true
      workflow_diagram: true
      transfer_encryption: true
      tag_routing: true
      task_search: true
      task_tags: true
      job_history: 300
      alert_channels: [dingtalk, email, sms, phone, wecom, lark]
      api: full

overdue: {warn_periods: 3, suspend_after: 14d}

labels:
  jobs: {en: Enabled jobs, plural: job counts, zh: 启用的任务数}
  run: {en: run, plural: runs, zh: 调度}
  standalone: {en: Standalone, zh: 单机}
  distributed: {en: Distributed, zh: 分布式}
  workers: {en: Workers, zh: Worker 数}
  job: {en: Job, zh: 任务}
  mode: {en: Mode, zh: 执行模式}
  broadcast: {en: Broadcast, zh: 广播}
  sharding: {en: Sharding, zh: 分片}
  mapreduce: MapReduce
  visual_mapreduce: {en: Visual MapReduce, zh: 可视化 MapReduce}
  time_type: {en: Timing, zh: 时间类型}
  cron: Cron
  fixed_rate: {en: Fixed rate, zh: 固定频率}
  second_delay: {en: Second delay, zh: 秒级}
  times: {en: Times, zh: 次数}
  visual_mapreduce_tasks: {en: Tasks in a visual MapReduce job, zh: 可视化 MapReduce 子任务数}
  scheduling: {en: Scheduling, zh: 任务调度}
  logging: {en: Logging, zh: 日志服务}
  stack_display: {en: Stack display, zh: 查看堆栈}
  tracing: {en: Tracing, zh: 链路追踪}
  dashboard: {en: Dashboard, zh: 监控大盘}
  workflow_diagram: {en: Workflow diagram, zh: 工作流实例图}
  transfer_encryption: {en: Encryption in transit, zh: 传输加密}
  tag_routing: {en: Routing by tag, zh: 标签路由}
  task_search: {en: Task search in visual MapReduce, zh: 可视化 MapReduce 子任务搜索}
  task_tags: {en: Task tags in visual MapReduce, zh: 可视化 MapReduce 子任务标签}
  job_history: {en: Latest runs shown, zh: 可查看的最近执行记录数}
  alert_channels: {en: Alert channels, zh: 报警方式}
  dingtalk: {en: DingTalk, zh: 钉钉}
  email: {en: e-mail, zh: 邮件}
  sms: {en: SMS, zh: 短信}
  phone: {en: phone, zh: 电话}
  wecom: {en: WeCom, zh: 企业微信}
  lark: {en: Lark, zh: 飞书}
  api: API
  job_management: {en: "Create, update and delete jobs", zh: 创建、更新和删除任务}
  full: {en: Full, zh: 全部}

notes:
  - charges: [hosting]
    text:
      en: Hosting counts every enabled job, however often it runs.
      zh: 只要任务处于启用状态就计入托管用量，与运行频率无关。
  - charges: [scheduling]
    text:
      en: Logging has no fee of its own.
      zh: 日志服务不单独收费。
  - charges: [hosting]
    release: true
    text:
      en: Release an application that you no longer use to stop its charges.
      zh: 不再使用的应用请及时释放，释放后停止计费。

calculator: # one day of one account
  inputs:
    applications:
      name: {en: Application, plural: Applications, zh: 应用}
      rows:
        standalone: {name: {en: Standalone jobs, zh: 单机任务数}, kind: whole, example: 50, max: 1M}
        standalone_runs: {name: {en: Runs a day of each standalone job, zh: 每个单机任务每天调度次数}, kind: whole, default: 1, example: 24, max: 86400}
        distributed:
          name: {en: Distributed jobs, zh: 分布式任务数}
          help: {en: "Broadcast, sharding and MapReduce.", zh: 包括广播、分片和 MapReduce。}
          kind: whole
          max: 1M
        workers: {name: {en: Workers, zh: Worker 数}, kind: whole, min: 1, max: 100k}
        distributed_runs: {name: {en: Runs a day of each distributed job, zh: 每个分布式任务每天调度次数}, kind: whole, default: 1, max: 86400}
        second_delay: {name: {en: Second-delay jobs, zh: 秒级任务数}, kind: whole, max: 1M}
        delay: {name: {en: Delay of each second-delay job, zh: 秒级任务的运行间隔}, unit: {en: second, plural: seconds, zh: 秒}, kind: whole, default: 10, min: 1, max: 86400}
        hosting: {name: {en: Hosting, zh: 托管用量}, unit: CU, derive: standalone + second_delay + distributed * workers}
    days: {name: {en: Days like this, zh: 天数}, kind: whole, min: 1, max: 1100}
  meters:
    hosted: hosting
    runs: standalone * standalone_runs + distributed * workers * distributed_runs
    second_delay_minutes: second_delay * min(1440, ceil(86400 / delay))
  attributes:
    jobs: standalone + distributed + second_delay
  periods: days

examples:
  - name: Two applications host 45 CU
    from: 2025-06-02
    resources: [{id: a}, {id: b}]
    events:
      - {type: jobs, subject: a, data: {standalone: 8, distributed: 2, workers: 10}}
      - {type: jobs, subject: b, data: {standalone: 2, distributed: 3, workers: 5}}
    total: 0.8 # 5 free, 40 × 0.02
  - name: 204 CU, moved to Professional at noon, are hosted once
    from: 2025-06-02
    resources: [{plan: basic, changes: [{at: 2025-06-02 12:00, plan: professional}]}]
    events:
      - {type: jobs, data: {standalone: 204}}
    total: 3.94
  - name: 1,000 jobs made and deleted, never over 100 at once
    from: 2025-06-02
    events:
      - {type: jobs, every: 2h, times: 10, data: {standalone: 100}}
      - {type: jobs, time: 2025-06-02 01:00, every: 2h, times: 10, data: {standalone: 0}}
    total: 1.9 # 5 free, 95 × 0.02
  - name: Daily, sharding and second-delay jobs schedule 3,173 CU
    plan: professional
    from: 2025-06-02
    events:
      - {type: run, times: 5, data: {job: daily}}
      - {type: run, every: 30m, times: 48, data: {job: sharded, mode: sharding, workers: 2, times: 3}}
      - {type: run, every: 10s, times: 8640, data: {job: poll-a, time_type: second_delay}}
      - {type: run, every: 10s, times: 8640, data: {job: poll-b, time_type: second_delay}}
    total: 6.286 # 30 free, 3,143 × 0.002
  - name: 162 jobs, each 50 times a day, for a month on Professional
    plan: professional
    from: 2025-06-01
    to: 2025-07-01
    resources: [{id: a}, {id: b}]
    events: &month
      - {type: jobs, subject: a, data: {standalone: 100, distributed: 10, workers: 5}}
      - {type: jobs, subject: b, data: {standalone: 50, distributed: 2, workers: 2}}
      - {type: run, subject: a, every: 1d, times: 30, data: {job: standalone, times: 5000}}
      - {type: run, subject: a, every: 1d, times: 30, data: {job: sharded, mode: sharding, workers: 5, times: 500}}
      - {type: run, subject: b, every: 1d, times: 30, data: {job: standalone, times: 2500}}
      - {type: run, subject: b, every: 1d, times: 30, data: {job: sharded, mode: sharding, workers: 2, times: 100}}
    lines: {hosting: 118.2, scheduling: 604.2}
    total: 722.4
  - name: The same month on Basic
    plan: basic
    from: 2025-06-01
    to: 2025-07-01
    resources: [{id: a}, {id: b}]
    events: *month
    total: 118.2
