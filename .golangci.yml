version: "2"

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck and unused
  enable:
    - bidichk
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - forbidigo
    - gocheckcompilerdirectives
    - gocritic
    - godox
    - intrange
    - makezero
    - nilnesserr
    - nolintlint
    - reassign
    - revive
    - rowserrcheck
    - sloglint
    - unconvert
    - usestdlibvars
    - wastedassign
  settings:
    # Imports run one way: web → jobs → store and views → billing. Tests may reach up for real parts.
    depguard:
      rules:
        billing:
          files: ["${config-path}/billing/**", "!$test"]
          deny:
            - {pkg: meterbook/store, desc: billing has no database}
            - {pkg: database/sql, desc: billing has no database}
            - {pkg: net/http, desc: billing has no network}
            - {pkg: meterbook/views, desc: billing is the lowest layer}
            - {pkg: meterbook/jobs, desc: billing is the lowest layer}
            - {pkg: meterbook/web, desc: billing is the lowest layer}
        store:
          files: ["${config-path}/store/**", "!$test"]
          deny:
            - {pkg: net/http, desc: no network call happens inside a transaction}
            - {pkg: meterbook/views, desc: store and views do not import each other}
            - {pkg: meterbook/jobs, desc: jobs is above store}
            - {pkg: meterbook/web, desc: web is above store}
        # Within store/: auth, contracts, live, pricing, reports, system, taxes and verify → accounting → metering → messaging → txn → SQL.
        store-top:
          files: ["${config-path}/store/{auth,contracts,leaving,live,pricing,reports,rerate,system,taxes,verify}/*.go", "!$test"]
          list-mode: lax
          allow: [meterbook/store/accounting, meterbook/store/metering, meterbook/store/messaging, meterbook/store/internal/, meterbook/store/db]
          deny:
            - {pkg: meterbook/store, desc: "auth, contracts, pricing, reports, system and verify do not import one another"}
        store-accounting:
          files: ["${config-path}/store/accounting/*.go", "!$test"]
          list-mode: lax
          allow: [meterbook/store/metering, meterbook/store/messaging, meterbook/store/internal/, meterbook/store/db]
          deny:
            - {pkg: meterbook/store, desc: accounting imports only metering and what is below it}
        store-metering:
          files: ["${config-path}/store/metering/*.go", "!$test"]
          list-mode: lax
          allow: [meterbook/store/messaging, meterbook/store/internal/, meterbook/store/db]
          deny:
            - {pkg: meterbook/store, desc: metering imports only messaging and what is below it}
        store-messaging:
          files: ["${config-path}/store/messaging/*.go", "${config-path}/store/internal/txn/*.go", "!$test"]
          list-mode: lax
          allow: [meterbook/store/internal/, meterbook/store/db]
          deny:
            - {pkg: meterbook/store, desc: messaging and txn import only internal packages}
        store-sql:
          files: ["${config-path}/store/internal/**", "${config-path}/store/db/*.go", "!${config-path}/store/internal/{txn,invoicing,scenario}/*.go", "!$test"]
          list-mode: lax
          # Like db, these hold no subject: eventindex stands in for an index on SQLite, and the last two store secrets.
          allow: [meterbook/store/db, meterbook/store/internal/eventindex, meterbook/store/internal/keyring, meterbook/store/internal/secrets]
          deny:
            - {pkg: meterbook/store, desc: the SQL packages do not import one another}
        views:
          files: ["${config-path}/views/**", "!$test"]
          deny:
            - {pkg: meterbook/store, desc: store and views do not import each other}
            - {pkg: meterbook/jobs, desc: jobs is above views}
            - {pkg: meterbook/web, desc: web is above views}
        jobs:
          files: ["${config-path}/jobs/**", "!$test"]
          deny:
            - {pkg: meterbook/web, desc: web is above jobs}
        sql:
          files: ["!${config-path}/store/**", "!$test"]
          deny:
            - {pkg: meterbook/store/db, desc: call an operation of package store}
            - {pkg: database/sql, desc: SQL lives below store}
    forbidigo:
      forbid:
        - {pattern: ^time\.(Now|Since|Until)$, msg: billing has no clock; pass the time in}
    gocritic:
      disabled-checks: [argOrder, ifElseChain]
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: context-keys-type
        - name: error-return
        - name: errorf
        - name: file-length-limit
          arguments: [{max: 400}]
        - name: indent-error-flow
          arguments: [preserve-scope]
        - name: package-comments
        - name: range
        - name: receiver-naming
        - name: time-equal
        - name: unreachable-code
        - name: var-declaration
    staticcheck:
      checks: [all, -ST1000, -ST1020, -ST1021, -ST1022, -QF1008]
      dot-import-whitelist: [meterbook/store/internal/scenario, meterbook/store/storetest, meterbook/web/webtest]
  exclusions:
    rules:
      - {linters: [forbidigo], path-except: ^billing/}
      - {linters: [forbidigo], path: _test\.go$}

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
