# The combinatorial UCB policy of Chen, Wang and Yuan (2013). Start it in this folder: cobrah bridge -- Rscript cucb.R
source("../cobrah.R")

cucb <- function(run) {
  plays <- numeric(run$arms)
  total <- numeric(run$arms)
  list(
    scores = function(t) ifelse(plays > 0, total / plays + sqrt(1.5 * log(t) / plays), Inf),
    observe = function(round) {
      plays <<- plays + (round$played & round$observed)
      total <<- total + round$played * round$outcomes
    }
  )
}

serve_policy(cucb, name = "cucb-r", version = "0.1.0")
