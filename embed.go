// Package cobrah has no API. To write a plugin, see cobrah/sdk.
package cobrah

import (
	"embed"

	"cobrah/internal/bundle"
)

//go:embed experiments/*.yaml LICENSE go.mod go.sum
//go:embed sdk/*.go sdk/cobrah/*.go rogue/*.go markov/*.go proto/cobrah/v1 internal/mix internal/top internal/wire
//go:embed sdk/python/cobrah/*.py sdk/python/cobrah/py.typed sdk/python/cobrah/v1/*.py sdk/python/cobrah/v1/*.pyi
//go:embed sdk/r/cobrah.R
//go:embed sdk/node/package.json sdk/node/index.d.ts sdk/node/lib
var files embed.FS

func init() { bundle.Files = files }
