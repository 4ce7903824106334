GO ?= go
LDFLAGS ?= -s
BUILD = CGO_ENABLED=0 $(GO) build -trimpath -buildvcs=false -tags grpcnotrace -ldflags=$(LDFLAGS)
POLICIES = $(patsubst plugins/%/main.go,%,$(wildcard plugins/*/main.go))

.PHONY: build run test

build:
	$(BUILD) -o bin/cobrah ./host
	@for name in $(POLICIES); do $(BUILD) -o bin/cobrah-policy-$$name ./plugins/$$name || exit; done

run: build
	bin/cobrah run paper-synthetic --out results/paper-synthetic

test:
	$(GO) test ./...
