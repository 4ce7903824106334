source("policy.R")

# It rests the arm just played.
policy <- rested(list(arms = 2, budget = 1, options = list(fatigue = 0.3)))
policy$observe(list(t = 1, played = c(TRUE, FALSE), observed = c(TRUE, FALSE), outcomes = c(1, 0)))
stopifnot(which.max(policy$scores(2)) == 2)
