# sdk/python/examples/contextual.py in R. Its argument is the path of the SDK.
source(commandArgs(TRUE))

rate <- 0.25
patience <- 0.02

# Adds from left to right in doubles, where sum() would use more digits than the other languages.
add_up <- function(terms) Reduce(`+`, terms)

contextual <- function(run) {
  weights <- list(0)
  last_played <- numeric(run$arms)
  ends <- run$outcome_range
  if (is.null(ends)) {
    run$warn("the outcomes are taken to lie between 0 and 1")
    ends <- c(0, 1)
  }
  columns <- function() c(list(rep(1, run$arms)), run$features, run$context())
  predict <- function(inputs) add_up(Map(`*`, weights, inputs))

  list(
    scores = function(t) ifelse(run$unavailable(), -Inf, predict(columns()) + patience * (t - last_played)),
    observe = function(round) {
      for (arm in which(round$played & round$observed)) {
        last_played[arm] <<- round$t
        inputs <- lapply(columns(), `[[`, arm)
        outcome <- (round$outcomes[arm] - ends[1]) / (ends[2] - ends[1])
        step <- rate * (outcome - predict(inputs)) / add_up(Map(`*`, inputs, inputs))
        weights <<- Map(function(weight, x) weight + step * x, weights, inputs)
      }
    }
  )
}

serve_policy(contextual, name = "r", roster = TRUE)
