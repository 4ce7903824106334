// Package handle forwards to the packages that it was split into.
package handle

import (
	"cobrah/host/internal/plugins/catalog"
	"cobrah/host/internal/plugins/loader"
	"cobrah/host/internal/plugins/options"
	"cobrah/host/internal/plugins/pairing"
	"cobrah/host/internal/plugins/session"
)

type Plugin = loader.Plugin

var (
	Find     = loader.Find
	Describe = loader.Describe
	Bundled  = catalog.Bundled
	Names    = catalog.Names
	Options  = options.Resolve
	Plain    = options.Plain
	TypeOf   = options.TypeOf
	Unsuited = pairing.Unsuited
	WithLog  = session.WithLog
)
