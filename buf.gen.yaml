version: v2
plugins:
  - local: protoc-gen-go
    out: .
    opt: module=cobrah
  - local: protoc-gen-go-grpc
    out: .
    opt: module=cobrah
