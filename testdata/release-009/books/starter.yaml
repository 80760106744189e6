# A price book for a small API business. Change it, then run: meterbook book check FILE
product: api
name: Example API
resource: {en: project, plural: projects} # what a customer creates, and you bill
currency: USD
timezone: UTC
cycle: day # one bill a day; or hour, or month
close_after: 1h # the wait for a day's last events; later ones are billed as adjustments
rounding: {places: 2, mode: half_up}

# What your service reports. A field with a default may be left out.
events:
  request:
    calls: {default: 1}
    bytes: {default: 0}
    status: {default: 200}

# Each meter turns a day's events into one number.
meters:
  calls:
    event: request
    aggregate: sum
    value: calls
    when: status < 500
    otherwise: Calls that fail on our side are free
  bytes_sent: {event: request, aggregate: sum, value: bytes}

# Each charge turns meters into one line of the bill.
charges:
  calls:
    name: API calls
    quantity: calls
    unit: {en: call, plural: calls}
    free: 1000
    tiers: # each slice at its own price
      - {up_to: 100000, price: 0.001}
      - {price: 0.0005}
  transfer:
    name: Data transfer
    quantity: bytes_sent / GiB
    unit: GB
    price: 0.09

plans:
  payg:
    name: Pay as you go
    charges: [calls, transfer]
  team: # paid ahead by the month; calls are included
    charges: [transfer]
    prepaid: {unit: {en: seat, plural: seats}, monthly: 49}

renewal: {months: [1, 12], at: "09:00", attempts: [-3, -1], reminders: [-7, -1], release_after: 30d}
overdue: {warn_periods: 7, suspend_after: 7d}

# `book check` prices these, so a slip in a price fails before a customer sees it.
examples:
  - name: A busy day
    from: 2026-01-15
    events:
      - {type: request, data: {calls: 151000, bytes: 10737418240}}
    lines: {calls: 125, transfer: 0.90} # 100,000 × 0.001 + 50,000 × 0.0005; 10 GB × 0.09
    total: 125.90
