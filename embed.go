// Package cobrah has no API. To write a plugin, see cobrah/sdk.
package cobrah

import (
	"embed"

	"cobrah/internal/bundle"
)

//go:embed experiments/*.yaml
var files embed.FS

func init() { bundle.Files = files }
