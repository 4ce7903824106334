PREFIX ?= /usr/local
BIN ?= bin
DIST = dist
VERSION = $(shell sed -n 's/^const Version = "\(.*\)"/\1/p' sdk/policy.go)
POLICIES = $(patsubst plugins/%/main.go,%,$(wildcard plugins/*/main.go))
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
EXE = $(shell go env GOEXE)

# A binary's hash is in the key of its runs, so nothing but the source may change it. Tests and the
# projects that they write get the same flags, so that every package is compiled once.
export GOFLAGS = -trimpath -buildvcs=false -tags=grpcnotrace -ldflags=-s
export CGO_ENABLED = $(if $(FLAGS),1,0)
TEST = go test -vet=off -timeout 60m $(FLAGS)
UNITS = $$(go list ./... | grep -v /e2e)
LONG_UNITS = $$(grep -rl --include='*_test.go' --exclude-dir=bin --exclude-dir=e2e '^func TestLong' * | sed 's|^|./|; s|/[^/]*$$||' | sort -u)
WITH_LONG = -tags grpcnotrace,long
# The long unit tests simulate many small logs, and would spend a tenth of their time collecting garbage.
LONG_TEST = GOGC=400 $(TEST) $(WITH_LONG)

# The end-to-end tests run in their own folder. There go test shows what they skip, and never answers from its cache,
# which cannot see that a plugin has changed. They often wait, so four run at once.
E2E = cd host/e2e && COBRAH_TEST_FLAGS=$(FLAGS) $(TEST) -parallel 4

.PHONY: build run test long all-units all-e2e race bench leaderboard docs install dist wheel

# go build relinks only what has changed, as long as its own files stay in .built.
build:
	@echo "building cobrah and its plugins in $(BIN)" >&2
	@go build $(FLAGS) -o "$(BIN)/.built/" ./host $(EXTRA) $(addprefix ./plugins/,$(POLICIES))
	@cd "$(BIN)" && rm -f cobrah$(EXE) && ln .built/host$(EXE) cobrah$(EXE) && for name in $(POLICIES); do \
		rm -f cobrah-policy-$$name$(EXE) && ln .built/$$name$(EXE) cobrah-policy-$$name$(EXE) || exit; \
	done

run: build
	"$(BIN)/cobrah" run paper-synthetic --out results/paper-synthetic

test:
	$(TEST) $(UNITS)
	$(E2E)

long:
	$(LONG_TEST) -run '^TestLong' $(LONG_UNITS)
	$(E2E) $(WITH_LONG) -run '^TestLong'

# These two are test and long together, divided so that each test binary is linked once.
all-units:
	$(LONG_TEST) $(UNITS)

all-e2e:
	$(E2E) $(WITH_LONG)

# The detector can only find something where goroutines meet: in the host, the SDK and the fit.
race: FLAGS = -race
race:
	$(TEST) ./host/internal/cohort/fit -run HeldOut
	$(E2E) -run 'Workers|Served|BadEnvironment|CannotStart|Untidy|Timeout|Killed|Rebuilds|Attach|Scripts/suspended|BadPlugin/(crashes|hangs|floods|reports)'

bench: build
	go run ./bench "$(BIN)/cobrah"
	go test -run '^$$' -bench . ./rogue ./markov ./internal/knapsack ./host/internal/cohort/fit

# The host carries the pack, so it is built again at the end.
leaderboard: build
	"$(BIN)/cobrah" run leaderboard --out results/leaderboard
	"$(BIN)/cobrah" pack results/leaderboard --out experiments/leaderboard.pack
	go run ./bench/leaderboard "$(BIN)/cobrah" experiments/leaderboard.pack docs/leaderboard.md
	@$(MAKE) -s build

docs:
	$(E2E) -run '^TestTheGeneratedPage' -write-docs

# What is shipped is two programs: the host, and the bundle, which holds every policy. They stay in SHIPPED/OS/ARCH, so
# that the archive and the wheel link them once.
SHIPPED = $(BIN)/.shipped
NATIVE := $(shell go env GOOS)/$(shell go env GOARCH)
PROGRAMS = $(addprefix programs/,$(sort $(PLATFORMS) $(NATIVE)))
ARCHIVES = $(addprefix archive/,$(PLATFORMS))
WHEELS = $(addprefix wheel/,$(PLATFORMS))
.PHONY: notices $(PROGRAMS) $(ARCHIVES) $(WHEELS)

install: programs/$(NATIVE)
	packaging/install "$(SHIPPED)/$(NATIVE)" "$(DESTDIR)$(PREFIX)/bin" $(POLICIES)

dist: $(ARCHIVES)

wheel: $(WHEELS)

$(PROGRAMS): programs/%:
	@echo "building cobrah and its policies for $*" >&2
	@GOOS= GOARCH= go run ./packaging/overlay "$(SHIPPED)/$*/overlay" $(POLICIES)
	@GOOS=$(*D) GOARCH=$(*F) go build $(FLAGS) -overlay "$(SHIPPED)/$*/overlay/overlay.json" -o "$(SHIPPED)/$*/" \
		./host ./packaging/cobrah-policies

notices:
	@mkdir -p "$(SHIPPED)"
	@GOOS= GOARCH= packaging/notices >"$(SHIPPED)/NOTICES"

$(ARCHIVES): archive/%: programs/% notices
	@packaging/archive "$(SHIPPED)" $* "$(DIST)" $(VERSION) $(POLICIES)

$(WHEELS): wheel/%: programs/% notices
	@packaging/wheel "$(SHIPPED)" $* "$(DIST)"
