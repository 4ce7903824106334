# A cobrah policy. cobrah/cobrah.R says what it is given.
source("cobrah/cobrah.R")

# Each arm starts as if it had paid 1 in so many plays, so that each gets tried.
head_start <- 3

# Plays the arms that have done well and have had a rest.
rested <- function(run) {
  plays <- numeric(run$arms)
  total <- numeric(run$arms)
  last_played <- numeric(run$arms)
  list(
    # Each arm's optimistic mean, less what is left of its fatigue.
    scores = function(t) {
      mean <- (total + head_start) / (plays + head_start)
      rest <- t - last_played
      mean * (1 - run$options$fatigue^rest)
    },
    observe = function(round) {
      last_played[round$played] <<- round$t
      plays <<- plays + round$observed
      total <<- total + round$outcomes
    }
  )
}

if (sys.nframe() == 0) { # run as a script, and not sourced by a test
  serve_policy(rested, name = "my-policy", version = "0.1.0", options = list(
    list(name = "fatigue", default = 0.3, help = "the share of fatigue that outlasts a round", minimum = 0, maximum = 1)
  ))
}
