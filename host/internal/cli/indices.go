package cli

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"cobrah/host/internal/cohort/chains"
	"cobrah/internal/fault"
	"cobrah/internal/formats/markovfile"
)

type indicesFlags struct {
	discount          float64
	observe, encoding string
}

func indicesCommand() *cobra.Command {
	f := indicesFlags{observe: "all"}
	cmd := &cobra.Command{
		Use:     "indices FILE",
		Short:   "Print the Whittle indices of a table of Markov arms",
		Example: "  cobrah indices arms.csv --discount 0.9",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd.Context(), args[0]) },
	}
	cmd.Flags().Float64Var(&f.discount, "discount", 1,
		"the weight of a round against the one before; 1 is average reward")
	choiceFlag(cmd, &f.observe, "observe",
		"with played, give the indices of each round after a play, by the state that it found", "all", "played")
	encodingFlag(cmd, &f.encoding)
	return cmd
}

func (f *indicesFlags) run(ctx context.Context, path string) error {
	if inRange := f.discount >= 0 && f.discount <= 1; !inRange {
		return fault.Inputf("--discount is %g; it must be from 0 to 1", f.discount)
	}
	arms, remarks, err := markovfile.ReadOnePlay(path, f.encoding)
	if err != nil {
		return err
	}
	sayRemarks(&remarks)

	return chains.WriteIndices(ctx, os.Stdout, arms, chains.IndexSettings{
		Discount:       f.discount,
		SeenWhenPlayed: f.observe == "played",
		Notef:          func(format string, args ...any) { say("note: "+format, args...) },
	})
}
