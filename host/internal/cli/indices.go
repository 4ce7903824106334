package cli

import (
	"os"

	"github.com/spf13/cobra"

	"cobrah/host/internal/cohort/indices"
	"cobrah/internal/fault"
	"cobrah/internal/formats/markovfile"
)

func indicesCommand() *cobra.Command {
	var discount float64
	var encoding string
	observe := "all"
	cmd := &cobra.Command{
		Use: "indices FILE", Short: "Print the Whittle indices of a table of Markov arms", Args: cobra.ExactArgs(1),
		Example: "  cobrah indices arms.csv --discount 0.9",
		RunE: func(cmd *cobra.Command, args []string) error {
			if !(discount >= 0 && discount <= 1) {
				return fault.Inputf("--discount is %g; it must be from 0 to 1", discount)
			}
			arms, remarks, err := markovfile.ReadWithRemarks(args[0], encoding)
			if err != nil {
				return err
			}
			sayRemarks(&remarks)
			return indices.Write(cmd.Context(), os.Stdout, arms, discount, observe == "played", say)
		},
	}
	cmd.Flags().Float64Var(&discount, "discount", 1, "the weight of a round against the one before; 1 is average reward")
	choiceFlag(cmd, &observe, "observe", "with played, give the indices of each round after a play, by the state that it found", "all", "played")
	encodingFlag(cmd, &encoding)
	return cmd
}
