# A subscription app: a free plan, a flat plan with a trial, and seats. The prices are invented.
product: saas
name: {en: Automation App, zh: 自动化应用}
description: {en: "Start for free, and upgrade as your automations grow.", zh: 免费开始，随自动化规模的增长而升级。}
resource: {en: workspace, plural: workspaces, zh: 工作区}
currency: USD
timezone: UTC
cycle: day

events:
  run: {runs: {default: 1}}
meters:
  runs: {name: {en: Runs, zh: 运行次数}, event: run, aggregate: sum, value: runs}
charges:
  runs:
    name: {en: Runs, zh: 运行}
    quantity: runs
    unit: {en: run, plural: runs, zh: 次}
    scope: account # what a subscription includes is shared by its workspaces
    accumulate: true # billed daily, but counted over the month
    package: 1000
    price: 2

# Your service reports these for each workspace.
attributes:
  members: {default: 1}
  sso: {default: false}

plans:
  free:
    name: {en: Free, zh: 免费版}
    description: {en: "For trying it out.", zh: 适合试用。}
    default: true
    quotas: {runs: 1000} # service stops here until the next month
    limits: {members: 1, sso: false}
    max_resources: 1
  pro:
    name: {en: Pro, zh: 专业版}
    description: {en: "For automations that you rely on.", zh: 适合日常依赖的自动化。}
    recommended: true
    highlights: [{en: Support by e-mail, zh: 邮件支持}]
    charges: [runs]
    included: {runs: 20000}
    limits: {members: 3, sso: false}
    prepaid: {monthly: 20, terms: {12: 200}, maximum: 1, trial: 14d} # maximum: 1 makes it a flat price
  team:
    name: {en: Team, zh: 团队版}
    description: {en: "For companies that build together.", zh: 适合多人协作的公司。}
    highlights: [{en: Priority support, zh: 优先支持}]
    charges: [runs]
    included: {runs: 10000} # for each seat
    prepaid:
      unit: {en: seat, plural: seats, zh: 席位}
      monthly: 12
      terms: {12: 120} # a seat for a year
      minimum: 3
      maximum: 100 # also the most that a trial can have
      covers: members # there cannot be more members than seats

# A change costs its share of the term. At expiry a workspace moves to Free, if it fits.
renewal: {months: [1, 12], attempts: [-1, 0, 3], reminders: [-7, -1], prorate: term, fall_back: free}
overdue: {suspend_after: 7d}

labels:
  run: {en: run, plural: runs, zh: 运行}
  runs: {en: Runs, zh: 运行次数}
  members: {en: Members, zh: 成员数}
  sso: {en: Single sign-on, zh: 单点登录}

# A total is of the usage bills; the subscription is paid apart.
examples:
  - name: Pro passes its 20,000 runs on the third day
    plan: pro
    from: 2026-04-01
    to: 2026-05-01
    events: [{type: run, data: {runs: 7500}, times: 3, every: 1d}]
    total: 6 # 22,500 − 20,000 is three packages, × 2
  - name: Five seats include 50,000 runs
    plan: team
    units: 5
    from: 2026-04-01
    to: 2026-05-01
    events: [{type: run, data: {runs: 2000}, times: 30, every: 1d}]
    total: 20 # 60,000 − 50,000 is ten packages, × 2
