# Write a cobrah policy in R. `cobrah bridge` starts the script, which ends by calling serve_policy.
#
# A policy is a function that takes a run and returns a list of functions:
#   observe(round)  takes in a round: round$t, and the vectors played, observed and outcomes, by arm
#   scores(t)       returns a number for each arm, of which the highest are played, or
#   select(t)       returns the numbers of the arms to play, from 1
# Each run has its own stream of R's random numbers, so runif() and sample() are safe to use.

# The description is as in the bridge's format: name, and optionally version, help, options, models and objectives.
serve_policy <- function(new, ...) {
  input <- file("stdin", open = "r")
  runs <- list()
  while (length(line <- readLines(input, n = 1, encoding = "UTF-8")) > 0) {
    request <- jsonlite::parse_json(line, simplifyVector = TRUE, simplifyDataFrame = FALSE)
    sink(stderr()) # what a policy prints goes to the log
    reply <- tryCatch(
      if (request$call == "describe") {
        cobrah_json(list(..., files = cobrah_files()))
      } else {
        if (request$call == "start") runs[[request$run]] <- cobrah_run(new)
        runs[[request$run]](request)
      },
      error = function(e) cobrah_json(list(error = paste0(conditionMessage(e), cobrah_where(e))))
    )
    sink()
    writeLines(reply, useBytes = TRUE)
    flush(stdout())
  }
}

cobrah_json <- function(x) jsonlite::toJSON(x, auto_unbox = TRUE, digits = NA, null = "null")

cobrah_where <- function(e) if (is.null(conditionCall(e))) "" else paste0(", in ", deparse(conditionCall(e))[1])

# The R files of the project, so that the results of edited code are not reused.
cobrah_files <- function() {
  folder <- dirname(sub("^--file=", "", gsub("~+~", " ", grep("^--file=", commandArgs(), value = TRUE), fixed = TRUE)))
  list.files(file.path(folder, c(".", "R", "cobrah")), pattern = "[.][Rr]$", full.names = TRUE)
}

# Every digit is kept, which jsonlite would not do.
cobrah_numbers <- function(x) {
  x <- as.numeric(x)
  paste0("[", paste(ifelse(is.finite(x), sprintf("%.17g", x), paste0("\"", x, "\"")), collapse = ","), "]")
}

# Returns the function that answers one run's requests.
cobrah_run <- function(new) {
  policy <- NULL
  arms <- 0
  generator <- NULL
  reported <- list()
  report <- function(name, value) reported[[name]] <<- as.numeric(value)
  function(request) {
    if (request$call == "start") set.seed(request$seed) else assign(".Random.seed", generator, globalenv())
    parts <- character()
    if (request$call == "start") {
      arms <<- request$arms
      policy <<- new(c(request, report = report))
    } else if (request$call == "observe") {
      policy$observe(list(
        t = request$round, played = request$played == 1, observed = request$observed == 1,
        outcomes = as.numeric(request$outcomes), states = request$states
      ))
    } else if (is.null(policy$select)) {
      parts <- paste0("\"scores\":", cobrah_numbers(policy$scores(request$round)))
    } else {
      chosen <- policy$select(request$round)
      if (is.logical(chosen) || !all(chosen %in% seq_len(arms)) || anyDuplicated(chosen)) {
        stop("select must return distinct arms from 1 to ", arms, call. = FALSE)
      }
      parts <- paste0("\"play\":", cobrah_numbers(seq_len(arms) %in% chosen))
    }
    generator <<- get(".Random.seed", globalenv())
    if (length(reported) > 0) parts <- c(parts, paste0("\"report\":", cobrah_json(reported)))
    reported <<- list()
    paste0("{", paste(parts, collapse = ","), "}")
  }
}
