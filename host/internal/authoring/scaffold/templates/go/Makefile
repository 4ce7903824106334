bin/plugin: go.mod $(shell find . -name '*.go')
	go build -trimpath -buildvcs=false -o bin/plugin .

.PHONY: test
test:
	go test .
