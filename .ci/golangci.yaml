version: "2"
run:
  relative-path-mode: gomod
  build-tags: [grpcnotrace, long]
linters:
  default: standard
  enable: [errorlint, misspell, unconvert, unparam]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
