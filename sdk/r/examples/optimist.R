# A policy that chooses among several kinds of play, by what each has paid on each arm, as if rest paid nothing.
# Start it in this folder: cobrah bridge -- Rscript optimist.R
source("../cobrah.R")

# Each play starts as if it had paid 1 so many times, so that it gets tried.
head_start <- 2

optimist <- function(run) {
  # A row for each arm, and a column for each action. That of action 0, rest, is the first.
  plays <- matrix(head_start, run$arms, nrow(run$actions))
  total <- plays
  list(
    gains = function(t) {
      means <- total / plays
      means[, 1] <- 0
      means
    },
    observe = function(round) {
      arms <- which(round$observed)
      cells <- cbind(arms, round$actions[arms] + 1)
      plays[cells] <<- plays[cells] + 1
      total[cells] <<- total[cells] + round$outcomes[arms]
    }
  )
}

serve_policy(optimist, name = "optimist-r", version = "0.1.0", chooses_actions = TRUE)
