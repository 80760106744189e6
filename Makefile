VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
BUILD = CGO_ENABLED=0 go build -trimpath -ldflags '-s -w -X meterbook/jobs/commands.release=$(VERSION)'

# The tools stay out of go.mod. Each is built once, into a folder named for its version.
TOOLS ?= $(shell go env GOPATH)/meterbook-tools
TEMPL_VERSION = v0.3.1118
LINTER_VERSION = v2.15.0
AXE_VERSION = 4.14.1
OPENAPI_TYPESCRIPT_VERSION = 7.13.0
TYPESCRIPT_VERSION = 5.9.3
STRIPE_MOCK_VERSION = v0.203.0
OASDIFF_VERSION = v1.39.0
TEMPL = $(TOOLS)/$(TEMPL_VERSION)/templ
LINTER = $(TOOLS)/$(LINTER_VERSION)/golangci-lint
STRIPE_MOCK = $(TOOLS)/$(STRIPE_MOCK_VERSION)/stripe-mock
OASDIFF = $(TOOLS)/$(OASDIFF_VERSION)/oasdiff
NPM_TOOLS = .ci/node_modules/.installed-$(AXE_VERSION)-$(OPENAPI_TYPESCRIPT_VERSION)-$(TYPESCRIPT_VERSION)

.PHONY: build generate test race bench lint current tools release fixture clean

build: ## Build ./meterbook.
	$(BUILD) -o meterbook .

generate: $(TEMPL) ## Turn the .templ files into Go.
	$(TEMPL) generate

test: ## Run every test whose tools are installed.
	PATH="$(dir $(STRIPE_MOCK)):$(dir $(OASDIFF)):$$PATH" go test ./...

# SQLite is many times slower under the race detector, so it runs only the tests that do things at the same time.
CONCURRENT_TESTS = Once|Servers|Rac(e|ing)|Workers|DelaysNo|Together|Between|ManyAccounts|Throttled|Jump
CONCURRENT_PACKAGES = $(addprefix ./store/,accounting auth contracts db live metering system) $(addprefix ./jobs/,importer notify pay) ./web/api

race: ## Run the tests of concurrency under the race detector. It needs a C compiler.
	GOGC=400 go test -race -vet=off -run '$(CONCURRENT_TESTS)' $(CONCURRENT_PACKAGES)

bench: ## Print the table of docs/speed.md. It needs Linux, PostgreSQL with pgbench, 10 GB of disk and an idle machine.
	go test ./web/bench -run '^$$' -bench . -benchtime 1x -timeout 2h $(BENCH)

lint: $(LINTER) ## Lint all code, with the rules for imports.
	$(LINTER) run --allow-parallel-runners

current: $(TEMPL) ## Fail if generated files or go.mod are out of date.
	$(TEMPL) generate -check
	go mod tidy -diff

tools: $(TEMPL) $(LINTER) $(STRIPE_MOCK) $(OASDIFF) $(NPM_TOOLS)

# One command installs them all, because npm removes the packages that it was not asked for.
$(NPM_TOOLS):
	npm install --prefix .ci --no-save --no-package-lock --no-audit --no-fund axe-core@$(AXE_VERSION) \
		openapi-typescript@$(OPENAPI_TYPESCRIPT_VERSION) typescript@$(TYPESCRIPT_VERSION)
	touch $@

$(TEMPL):
	GOBIN=$(@D) go install github.com/a-h/templ/cmd/templ@$(TEMPL_VERSION)

$(LINTER):
	GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION)

$(STRIPE_MOCK):
	GOBIN=$(@D) go install github.com/stripe/stripe-mock@$(STRIPE_MOCK_VERSION)

$(OASDIFF):
	GOBIN=$(@D) go install github.com/oasdiff/oasdiff@$(OASDIFF_VERSION)

release: ## Build static binaries and their checksums into dist/.
	rm -rf dist && mkdir dist
	set -e; for platform in $(PLATFORMS); do \
		os=$${platform%/*} arch=$${platform#*/}; \
		GOOS=$$os GOARCH=$$arch $(BUILD) -o dist/meterbook-$(VERSION)-$$os-$$arch$$(GOOS=$$os go env GOEXE) .; \
	done
	cd dist && $(if $(shell command -v sha256sum),sha256sum,shasum -a 256) meterbook-* > SHA256SUMS

fixture: ## Write the databases of the newest format, which every later version must open.
	go test ./store ./jobs/demo -run '^TestEveryFormat' -count=1 -fixture

clean:
	rm -rf meterbook dist
