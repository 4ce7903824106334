package launch

import "cobrah/host/internal/plugins/pluginlog"

type Log = pluginlog.Log

var Printable = pluginlog.Printable
