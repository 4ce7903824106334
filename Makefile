PREFIX ?= /usr/local
BIN ?= bin
VERSION = $(shell sed -n 's/^const Version = "\(.*\)"/\1/p' sdk/policy.go)
POLICIES = $(patsubst plugins/%/main.go,%,$(wildcard plugins/*/main.go))
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
EXE = $(shell go env GOEXE)

# A binary's hash is in the key of its runs, so nothing but the source may change it. Tests and the
# projects that they write get the same flags, so that every package is compiled once.
export GOFLAGS = -trimpath -buildvcs=false -tags=grpcnotrace
export CGO_ENABLED = $(if $(FLAGS),1,0)
TEST = go test -vet=off -timeout 60m $(FLAGS)
UNITS = $$(go list ./... | grep -v /e2e)

.PHONY: build run test long race bench install dist

# go build relinks only what has changed, as long as its own files stay in .built.
build:
	@echo "building cobrah and its plugins in $(BIN)" >&2
	@go build -ldflags=-s $(FLAGS) -o "$(BIN)/.built/" ./host $(EXTRA) ./plugins/...
	@cd "$(BIN)" && rm -f cobrah$(EXE) && ln .built/host$(EXE) cobrah$(EXE) && for name in $(POLICIES); do \
		rm -f cobrah-policy-$$name$(EXE) && ln .built/$$name$(EXE) cobrah-policy-$$name$(EXE) || exit; \
	done

run: build
	"$(BIN)/cobrah" run paper-synthetic --out results/paper-synthetic

# The end-to-end tests run in their own folder, where go test shows what they skip. They often wait, so four run at once.
test:
	$(TEST) $(UNITS)
	cd host/e2e && $(TEST) -parallel 4

long:
	$(TEST) -tags grpcnotrace,long -run '^TestLong' $$(dirname $$(grep -rl --include='*_test.go' --exclude-dir=bin '^func TestLong' *) | sort -u | sed 's|^|./|')

# The detector can only find something where goroutines meet: in the host, the SDK and the fit.
race: FLAGS = -race
race:
	$(TEST) ./host/internal/cohort/fit -run HeldOut
	cd host/e2e && COBRAH_TEST_FLAGS=-race $(TEST) -parallel 4 -run 'Workers|Served|BadEnvironment|CannotStart|Untidy|Timeout|Killed|Rebuilds|Attach|Scripts/suspended|BadPlugin/(crashes|hangs|floods|reports)'

bench: build
	go run ./bench "$(BIN)/cobrah"
	go test -run '^$$' -bench . ./rogue ./markov ./internal/knapsack ./host/internal/cohort/fit

install: build
	mkdir -p "$(DESTDIR)$(PREFIX)/bin"
	install "$(BIN)/cobrah" $(foreach name,$(POLICIES),"$(BIN)/cobrah-policy-$(name)") "$(DESTDIR)$(PREFIX)/bin"

dist:
	@set -e; for platform in $(PLATFORMS); do \
		name=cobrah-$(VERSION)-$$(echo $$platform | tr / -); \
		rm -rf dist/$$name; \
		GOOS=$${platform%/*} GOARCH=$${platform#*/} $(MAKE) -s build BIN=dist/$$name/bin; \
		rm -r dist/$$name/bin/.built; \
		cp -R README.md CONTRIBUTING.md LICENSE docs examples dist/$$name; \
		mkdir dist/$$name/proto; cp -R proto/cobrah dist/$$name/proto; find dist/$$name/proto -name '*.go' -delete; \
		tar -C dist -czf dist/$$name.tar.gz $$name; \
		rm -r dist/$$name; \
	done
