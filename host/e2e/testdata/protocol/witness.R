# The R SDK's part in fixture.txtar: a policy that sends back all that it is told. Its argument is the SDK's file.

source(commandArgs(TRUE))

witness <- function(run) {
  tell <- function(told) {
    told$run <- NULL # the number differs in each conversation
    run$warn(jsonlite::toJSON(told, auto_unbox = TRUE, digits = NA))
  }

  start <- Filter(Negate(is.function), run)
  start$chains <- lapply(run$chains, function(chain) lapply(chain, as.array))
  tell(start)

  list(
    observe = function(round) {
      round$played <- round$played * round$actions
      tell(c(round, list(call = "observe", round = round$t, context = run$context())))
      run$report("observed", round$t)
    },
    choose = function(t) {
      tell(list(call = "select", round = t, context = run$context(), unavailable = run$unavailable()))
      run$report("chosen", t)
      run$warn("a doubt")
      c(1, 0, 2)
    },
    gains = function(t) cbind(text = 1:3, call = 4:6)
  )
}

serve_policy(witness, name = "witness", roster = TRUE, chooses_actions = TRUE)
