version: v2
modules:
  - path: proto
lint:
  use:
    - STANDARD
    - COMMENTS
breaking:
  use:
    - FILE
  ignore:
    - proto/cobrah/results # its Go package is internal, and released folders test the format itself
