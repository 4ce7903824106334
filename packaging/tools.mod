// The tools that packaging needs. They are no part of the product, and so not in its go.mod.
module cobrah

go 1.26.0

tool github.com/Songmu/gocredits/cmd/gocredits

require github.com/Songmu/gocredits v1.1.0 // indirect
