# A data warehouse, after Alibaba Cloud MaxCompute's China price list of September 2018.
# Our choices: the term lengths and reminder days.
product: maxcompute-cn
name: {en: MaxCompute (China), zh: MaxCompute（中国站）}
description: {en: "A data warehouse, billed by use or with reserved capacity.", zh: 数据仓库，可按量付费或预留资源。}
resource: {en: project, plural: projects, zh: 项目}
currency: CNY
timezone: Asia/Shanghai
cycle: day
close_after: 3h
rounding: {places: 3, mode: down}

regions:
  beijing: {name: {en: China (Beijing), zh: 华北 2（北京）}}
  shanghai: {name: {en: China (Shanghai), zh: 华东 2（上海）}}
  hangzhou: {name: {en: China (Hangzhou), zh: 华东 1（杭州）}}
  shenzhen: {name: {en: China (Shenzhen), zh: 华南 1（深圳）}}

events:
  storage: # one sample an hour, after compression
    bytes: number
  sql:
    bytes: number # scanned, after column and partition pruning
    statement: {default: ""}
    keywords: {derive: sql_keywords(statement)}
    complexity: {derive: &complexity "keywords <= 3 ? 1 : keywords <= 6 ? 1.5 : keywords <= 19 ? 2 : 4"}
    failed: {default: false}
  mapreduce: # running time only, without the wait in the queue
    core_seconds: number
    gb_seconds: {default: 0}
    failed: {default: false}
  download:
    bytes: number
    network: {default: public, one_of: [public, cross_region, internal]}
  upload: # listed, never charged
    bytes: number
  task: # listed, never charged
    kind: {default: udf, one_of: [udf, graph, machine_learning]}

meters:
  stored_bytes:
    name: {en: Mean bytes stored, zh: 平均存储字节数}
    event: storage
    aggregate: mean
    value: bytes
  stored_hours:
    name: {en: Hours with a sample, zh: 有采样的小时数}
    event: storage
    aggregate: unique
    of: [hour]
  sql_bytes:
    name: {en: Bytes scanned × complexity, zh: 扫描字节数 × 复杂度}
    event: sql
    aggregate: sum
    value: bytes * complexity
    when: "!failed"
    otherwise: {en: Failed queries are free, zh: 失败的查询不收费}
  core_seconds:
    name: {en: Core-seconds, zh: 核·秒}
    event: mapreduce
    aggregate: sum
    value: round(max(core_seconds, gb_seconds / 4)) # a core comes with 4 GB
    when: "!failed"
    otherwise: {en: Failed jobs are free, zh: 失败的作业不收费}
  downloaded_bytes:
    name: {en: Bytes downloaded, zh: 下载字节数}
    event: download
    aggregate: sum
    value: bytes
    when: network != "internal"
    otherwise: {en: Internal downloads are free, zh: 内网下载不收费}

charges:
  storage:
    name: {en: Storage, zh: 存储}
    summary:
      en: You stored {quantity} on average, for {stored_hours} of the day's 24 hours.
      zh: 当天 24 小时中有 {stored_hours} 小时存有数据，平均 {quantity}。
    quantity: stored_bytes / GiB
    unit: GB
    tiers:
      - {up_to: 100, price: 0.0192}
      - {up_to: 1024, price: 0.0096}
      - {up_to: 10240, price: 0.0084}
      - {up_to: 102400, price: 0.0072}
      - {price: 0.006}
    factor: stored_hours / 24
    factor_name: {en: Part of a day, zh: 按当天时长折算}
    minimum: 0.01
    quote_above: 1048576
  sql:
    name: SQL
    summary:
      en: Your queries scanned {quantity}, with each one weighted by its complexity.
      zh: 按复杂度加权后，查询共扫描 {quantity}。
    quantity: sql_bytes / GiB
    unit: GB
    price: 0.3
  mapreduce:
    name: MapReduce
    summary: {en: "Your jobs ran for {quantity}.", zh: "作业共运行 {quantity}。"}
    quantity: core_seconds / 3600
    unit: {en: core-hour, plural: core-hours, zh: 计算时}
    price: 0.46
  download:
    name: {en: Download, zh: 下载}
    summary:
      en: You downloaded {quantity} over the public network or across regions.
      zh: 通过公网或跨地域共下载 {quantity}。
    quantity: downloaded_bytes / GiB
    unit: GB
    price: 0.8

plans:
  payg:
    name: {en: Pay as you go, zh: 按量付费}
    charges: [storage, sql, mapreduce, download]
  reserved: # 1 CU = 1 core and 4 GB
    name: {en: Reserved, zh: 包年包月}
    charges: [storage, download]
    prepaid: {unit: CU, monthly: 150, minimum: 10}

renewal:
  months: [1, 2, 3, 6, 12, 24, 36]
  at: "08:00"
  attempts: [-9, -8, -7, -6, -5, -4, -3, -2, -1]
  reminders: [-7, -3, -1]
  release_after: 14d

overdue: {warn_periods: 3, suspend_after: 24h, release_after: 14d}

labels:
  storage: {en: storage sample, plural: storage samples, zh: 存储采样}
  sql: {en: query, plural: queries, zh: SQL 查询}
  mapreduce: {en: MapReduce job, plural: MapReduce jobs, zh: MapReduce 作业}
  download: {en: download, plural: downloads, zh: 下载}
  upload: {en: upload, plural: uploads, zh: 上传}
  task: {en: free task, plural: free tasks, zh: 免费任务}
  bytes: {en: Bytes, zh: 字节数}
  statement: {en: Statement, zh: SQL 语句}
  keywords: {en: Keywords, zh: 关键字数}
  complexity: {en: Complexity, zh: 复杂度}
  failed: {en: Failed, zh: 已失败}
  core_seconds: {en: Core-seconds, zh: 核·秒}
  gb_seconds: {en: GB-seconds, zh: GB·秒}
  network: {en: Network, zh: 网络}
  public: {en: public, zh: 公网}
  cross_region: {en: cross-region, zh: 跨地域}
  internal: {en: internal, zh: 内网}
  kind: {en: Kind, zh: 类别}
  udf: {en: UDF, zh: UDF}
  graph: {en: graph, zh: 图计算}
  machine_learning: {en: machine learning, zh: 机器学习}
  by_cores: {en: "Cores, memory and time", zh: 核数、内存和时长}
  by_log: {en: The totals in its log, zh: 日志中的用量}
  by_tasks: {en: Tasks and time, zh: 任务数和时长}

notes:
  - charges: [storage, sql]
    text:
      en: Sizes are measured after compression, so they are usually well below those of your source files.
      zh: 数据量按压缩后的大小计量，通常远小于源文件。
  - charges: [storage]
    text:
      en: A tiny storage charge every day, such as 0.01, means that some data is still in the project. Delete it to stop the charge.
      zh: 每天出现很小的存储费用（例如 0.01），说明项目里还留有数据，删除后即不再计费。
  - charges: [sql]
    text:
      en: A query pays only for the columns and partitions that it really reads. Reading another service's storage is billed by that service.
      zh: 查询只为实际读取的列和分区付费。读取其他服务的存储，由该服务另行计费。
  - charges: [sql, mapreduce]
    text:
      en: Failed tasks and time spent in the queue are free, and so are UDF, graph and machine-learning tasks.
      zh: 失败的任务和排队时间不收费；UDF、图计算和机器学习任务同样免费。
  - charges: [download]
    text:
      en: A download is measured as it was sent. Uploads and internal downloads are free, so a download charge often means that a client is using the public endpoint.
      zh: 下载按实际发送的数据量计量。上传和内网下载免费，因此出现下载费用往往是因为客户端使用了公网地址。
  - text:
      en: Each day's bill arrives by 06:00 the next day.
      zh: 每天的账单在次日 06:00 前生成。
  - text:
      en: Start with pay-as-you-go. Reserve capacity to cap the cost of development work, preferably 50 CU or more; 160 CU get through 1 TB in minutes.
      zh: 建议先按量付费。需要控制开发作业的成本时再预留资源，最好不少于 50 CU；160 CU 可在几分钟内处理 1 TB 数据。
  - release: true
    text:
      en: Releasing a project deletes all its data for good.
      zh: 释放项目会永久删除其中的全部数据。

calculator: # one day of one project
  inputs:
    stored:
      heading: {en: Storage, zh: 存储}
      name: {en: Size of your data, zh: 原始数据量}
      help: {en: "Before compression, like 50 TB.", zh: 压缩前的大小，例如 50 TB。}
      kind: bytes
      example: 5 TB
    compression:
      name: {en: Compression ratio, zh: 压缩比}
      help: {en: Enter 1 if the size is already compressed., zh: 如果填写的是压缩后的大小，请填 1。}
      default: 5
      min: 1
      max: 1000
    compressed: {name: {en: Size that is billed, zh: 计费数据量}, kind: bytes, derive: stored / compression}
    hours_stored: {name: {en: Kept each day for, zh: 每天存放时长}, unit: &hours {en: hour, plural: hours, zh: 小时}, kind: whole, default: 24, min: 1, max: 24}

    statement: {heading: SQL, name: {en: Statement, zh: SQL 语句}, kind: sql}
    keywords: {name: {en: Keywords, zh: 关键字数}, derive: sql_keywords(statement)}
    complexity: {name: {en: Complexity, zh: 复杂度}, derive: *complexity}
    scanned:
      name: {en: Data that it reads, zh: 扫描数据量}
      help: {en: "After compression, and only the columns and partitions that it needs.", zh: 按压缩后的大小，只计实际读取的列和分区。}
      kind: bytes
      example: 200 GB
    queries: {name: {en: Runs a day, zh: 每天运行次数}, kind: whole, default: 1}

    measure:
      heading: MapReduce
      name: {en: Describe a job by, zh: 作业的估算方式}
      one_of: [by_cores, by_log, by_tasks]
    cores: {name: {en: Cores, zh: 核数}, when: measure == "by_cores"}
    memory: {name: {en: Memory, zh: 内存}, unit: GB, when: measure == "by_cores"}
    tasks:
      name: {en: Tasks, zh: 任务数}
      help: {en: Each takes 2 cores and 3 GB., zh: 每个任务占用 2 核和 3 GB。}
      kind: whole
      when: measure == "by_tasks"
    hours: {name: {en: Running time, zh: 运行时长}, unit: *hours, default: 1, max: 1000, when: measure != "by_log"}
    core_minutes: {name: {en: Core-minutes, zh: 核·分钟}, when: measure == "by_log"}
    gb_minutes: {name: {en: GB-minutes, zh: GB·分钟}, when: measure == "by_log"}
    jobs: {name: {en: Jobs a day, zh: 每天作业数}, kind: whole, default: 1}
    job_core_seconds: {derive: (cores + 2 * tasks) * hours * 3600 + core_minutes * 60}
    job_gb_seconds: {derive: (memory + 3 * tasks) * hours * 3600 + gb_minutes * 60}

    downloaded:
      heading: {en: Downloads, zh: 下载}
      name: {en: Downloaded a day, zh: 每天下载量}
      help: {en: Over the public network or across regions., zh: 通过公网或跨地域下载的数据量。}
      kind: bytes

    reserved:
      heading: {en: Reserved capacity, zh: 预留资源}
      name: {en: CUs to reserve, zh: 预留 CU 数}
      help: {en: One CU is 1 core and 4 GB., zh: 1 CU 为 1 核 4 GB。}
      unit: CU
      kind: whole
      min: 10
      max: 1M
    processes: {name: {en: Processes in one job, zh: 单个作业的进程数}, kind: whole}
    udf: {name: {en: They use a UDF and take 2 CU each, zh: 使用 UDF，每个进程占 2 CU}, kind: flag}
    rounds:
      name: {en: Rounds that the job runs in, zh: 作业需要运行的轮数}
      derive: "ceil(processes / floor(reserved / (udf ? 2 : 1)))"
      when: processes > 0

    days: {heading: {en: Time, zh: 时长}, name: {en: Days like this, zh: 天数}, kind: whole, min: 1, max: 1100}
  meters:
    stored_bytes: compressed
    stored_hours: hours_stored
    sql_bytes: scanned * complexity * queries
    core_seconds: round(max(job_core_seconds, job_gb_seconds / 4)) * jobs
    downloaded_bytes: downloaded
  units: reserved
  periods: days

import: # the vendor's usage export, in its Chinese and English versions
  columns:
    subject: [项目编号, ProjectId]
    id: [计量信息编号, 计费信息编号, MeteringId]
    class: [数据分类, Type, MeteringType]
    started: [开始时间, StartTime]
    time: [结束时间, EndTime]
    stored: [存储, Storage]
    scanned: [SQL 读取量, SQL/交互式分析 读取量, ComputationSqlInput]
    complexity: [SQL 复杂度, ComputationSqlComplexity]
    uploaded: [公网上行流量, UploadEx]
    downloaded: [公网下行流量, DownloadEx]
    core_seconds: [MR 作业计算, MR/Spark作业计算, CUUsage]
  optional: core_seconds # old rows lack it, although the header has it
  classes:
    Storage: {type: storage, fields: {bytes: stored}}
    ComputationSql: {type: sql, fields: {bytes: scanned, complexity: complexity}}
    MapReduce: {type: mapreduce, fields: {core_seconds: core_seconds}}
    DownloadEx: {type: download, fields: {bytes: downloaded}}
    DownloadIn: {type: download, fields: {bytes: downloaded}, set: {network: internal}}
    UploadEx: {type: upload, fields: {bytes: uploaded}}
    UploadIn: {type: upload, fields: {bytes: uploaded}}

examples:
  - name: 50 TB stored all day
    from: 2018-04-04
    events:
      - {type: storage, every: 1h, times: 24, data: {bytes: 54975581388800}}
    total: 383.116
  - name: A query with four keywords on 1.7 GB
    from: 2018-04-04
    events:
      - type: sql
        data:
          bytes: 1825361100.8
          statement: SELECT DISTINCT n FROM (SELECT k, COUNT(v) AS n FROM t GROUP BY k) s ORDER BY n
    total: 0.765
  - name: 100 cores for half an hour
    from: 2018-04-04
    events:
      - {type: mapreduce, data: {core_seconds: 180000}}
    total: 23
  - name: 508 bytes and 100 MB each cost the minimum
    from: 2018-04-04
    resources: [{id: tiny}, {id: small}]
    events:
      - {type: storage, subject: tiny, every: 1h, times: 24, data: {bytes: 508}}
      - {type: storage, subject: small, data: {bytes: 104857600}}
    total: 0.02
  - name: 15 hourly samples; the 16th belongs to the next day
    from: 2018-04-04
    events:
      - {type: storage, time: 2018-04-04 09:07, every: 1h, times: 16, data: {bytes: 333507833900}}
    total: 2.463
  - name: A query of complexity 1 on 6.8 GB
    from: 2018-04-04
    events:
      - {type: sql, data: {bytes: 7352600872, complexity: 1}}
    total: 2.054
  - name: A MapReduce job, and 0.177 GB stored
    from: 2018-04-04
    events:
      - {type: mapreduce, data: {core_seconds: 25939.8}}
      - {type: storage, every: 1h, times: 24, data: {bytes: 190052303}}
    lines: {mapreduce: 3.314, storage: 0.010}
    total: 3.324
  - name: Two downloads
    from: 2018-04-04
    events:
      - {type: download, data: {bytes: 20727449}}
      - {type: download, data: {bytes: 17472287}}
    total: 0.028
