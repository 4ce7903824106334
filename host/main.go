// Cobrah compares policies that share a scarce resource among people who tire
// of it and recover. Run `cobrah help` for its commands.
package main

import (
	"os"

	"cobrah/host/internal/cli"
)

func main() { os.Exit(cli.Main()) }
