# Write a cobrah policy in R. `cobrah bridge` starts the script, which ends by calling serve_policy.
#
# A policy is a function that takes a run and returns a list of functions:
#   observe(round)  takes in a round: round$t, and the vectors played, observed and outcomes, by arm
#   scores(t)       returns a number for each arm, of which the highest are played
#   select(t)       returns the numbers of the arms to play, from 1
# One of the last two is enough. With both, select chooses, and scores is only called for the user to see.
# Each run has its own stream of R's random numbers, so runif() and sample() are safe to use.
#
# The run has the fields of the bridge's start, such as arms, budget and options, and:
#   features             a list of named columns, each with a number for each arm; names are in rising order
#   context()            the same for the round at hand: the one to choose for, or in observe the one observed
#   unavailable()        in scores and select, TRUE for each arm that must not be chosen; scores may ignore it
#   outcome_range        the least and the greatest outcome, or NULL
#   report(name, value)  adds to a curve
#   warn(message)        tells the user of a doubt about the result
#
# A policy that is served with chooses_actions = TRUE chooses among several kinds of play. Its run has actions, a data
# frame of their name and cost. Actions are numbered from 0, which is rest, and round$actions has what each arm got.
# In place of scores and select it has one or both of:
#   gains(t)   returns what each play adds to rest: a matrix with a row for each arm and a column for each action, or
#              named columns, which may leave out rest. The best plays that the budget buys are made
#   choose(t)  returns each arm's action, by number or by name

# The description is as in the bridge's format: name, and optionally version, help, options, models, objectives,
# roster and chooses_actions.
serve_policy <- function(new, ...) {
  runs <- list()
  answer <- function(request) {
    if (request$call == "describe") {
      return(cobrah_describe(list(...)))
    }
    if (request$call == "start") {
      runs[[request$run]] <<- cobrah_new_run(new, request)
    }
    cobrah_answer(runs[[request$run]], request)
  }

  input <- file("stdin", open = "r")
  repeat {
    line <- readLines(input, n = 1, encoding = "UTF-8")
    if (length(line) == 0) {
      break
    }
    sink(stderr()) # what a policy prints goes to the log
    reply <- tryCatch(answer(cobrah_read_request(line)), error = cobrah_error)
    sink()

    # The first line break ends any print that the script, or a program that it ran, has left open.
    writeLines(paste0("\n", reply), useBytes = TRUE)
    flush(stdout())
  }
}

# Answering ------------------------------------------------------------------------------------------------------------

cobrah_describe <- function(description) {
  description$files <- c(unlist(description[["files"]]), cobrah_project_files())
  description$answers_scores <- TRUE
  description$interpreter <- paste("R", getRversion())
  cobrah_json(description)
}

# The R files of the project, so that the results of edited code are not reused.
cobrah_project_files <- function() {
  argument <- grep("^--file=", commandArgs(), value = TRUE)
  script <- sub("^--file=", "", argument)
  script <- gsub("~+~", " ", script, fixed = TRUE) # which is how Rscript writes a space
  folders <- file.path(dirname(script), c(".", "R", "cobrah"))
  list.files(folders, pattern = "[.][Rr]$", full.names = TRUE)
}

cobrah_error <- function(error) {
  message <- conditionMessage(error)
  call <- conditionCall(error)
  if (!is.null(call)) {
    message <- paste0(message, ", in ", deparse(call)[1])
  }
  cobrah_json(list(error = message))
}

# Returns an environment with a run's policy, the state of its random numbers, the request at hand, and what it has yet
# to report.
cobrah_new_run <- function(new, request) {
  run <- new.env()
  run$arms <- request$arms
  run$actions <- request[["actions"]] # NULL unless it chooses among them
  run$request <- request
  run$reported <- list()
  run$warnings <- character()

  told <- request
  told$features <- as.list(request[["features"]])
  told$context <- function() as.list(run$request[["context"]])
  told$unavailable <- function() cobrah_unavailable(run)
  told$report <- function(name, value) {
    run$reported[[name]] <- as.numeric(value)
  }
  told$warn <- function(message) {
    run$warnings <- c(run$warnings, paste(message, collapse = " "))
  }

  set.seed(request$seed)
  run$policy <- new(told)
  cobrah_check_methods(run)
  run$random_state <- get(".Random.seed", globalenv())
  run
}

cobrah_check_methods <- function(run) {
  has_one_play <- any(c("scores", "select") %in% names(run$policy))
  has_several <- any(c("gains", "choose") %in% names(run$policy))
  if (!is.null(run$actions) && !has_several) {
    stop("a policy with chooses_actions needs a function gains or choose", call. = FALSE)
  }
  if (is.null(run$actions) && has_several && !has_one_play) {
    stop("a policy with gains or choose needs chooses_actions = TRUE", call. = FALSE)
  }
}

cobrah_unavailable <- function(run) {
  if (!run$request$call %in% c("select", "scores")) {
    stop("unavailable() is known only in select and scores", call. = FALSE)
  }
  away <- run$request[["unavailable"]]
  if (is.null(away)) logical(run$arms) else away == 1
}

# Returns the answer to a request about a run, as JSON.
cobrah_answer <- function(run, request) {
  assign(".Random.seed", run$random_state, globalenv())
  run$request <- request
  chooses <- !is.null(run$actions)
  fields <- switch(request$call,
    observe = cobrah_observe(run, request),
    select = if (chooses) cobrah_choose(run, request$round) else cobrah_select(run, request$round),
    scores = if (chooses) cobrah_gains(run, request$round) else cobrah_scores(run, request$round)
  )
  if (request$call != "scores") { # looking at the scores must not change later draws
    run$random_state <- get(".Random.seed", globalenv())
  }

  if (length(run$reported) > 0) {
    fields <- c(fields, cobrah_field("report", cobrah_json(run$reported)))
    run$reported <- list()
  }
  if (length(run$warnings) > 0) {
    fields <- c(fields, cobrah_field("warn", jsonlite::toJSON(run$warnings)))
    run$warnings <- character()
  }
  paste0("{", paste(fields, collapse = ","), "}")
}

# The next five return the fields of their answers. They look up methods with [[, as $ also matches a longer name.

cobrah_observe <- function(run, request) {
  round <- list(
    t = request$round,
    played = request$played > 0,
    observed = request$observed == 1,
    outcomes = request$outcomes,
    states = request$states
  )
  if (!is.null(run$actions)) {
    round$actions <- request$played
  }
  run$policy[["observe"]](round)
  NULL
}

cobrah_select <- function(run, t) {
  select <- run$policy[["select"]]
  if (is.null(select)) {
    return(cobrah_scores(run, t))
  }
  chosen <- select(t)
  arms <- seq_len(run$arms)
  if (is.logical(chosen) || !all(chosen %in% arms) || anyDuplicated(chosen)) {
    stop("select must return distinct arms from 1 to ", length(arms), call. = FALSE)
  }
  cobrah_field("play", cobrah_numbers(arms %in% chosen))
}

cobrah_scores <- function(run, t) {
  scores <- run$policy[["scores"]]
  if (is.null(scores)) {
    return(NULL)
  }
  cobrah_field("scores", cobrah_numbers(cobrah_by_arm(run, scores(t), "scores")))
}

cobrah_choose <- function(run, t) {
  choose <- run$policy[["choose"]]
  if (is.null(choose)) {
    return(cobrah_gains(run, t))
  }
  actions <- cobrah_by_arm(run, choose(t), "choose")
  if (length(actions) != run$arms) {
    stop("choose must return an action for each of the ", run$arms, " arms, with 0 for rest", call. = FALSE)
  }
  if (is.character(actions)) {
    actions <- cobrah_action_numbers(run, actions)
  }
  cobrah_field("play", cobrah_numbers(actions))
}

cobrah_gains <- function(run, t) {
  gains <- run$policy[["gains"]]
  if (is.null(gains)) {
    return(NULL)
  }
  rows <- vapply(cobrah_columns(run, gains(t)), function(values) {
    if (is.null(values)) "null" else cobrah_numbers(cobrah_by_arm(run, values, "gains"))
  }, "")
  cobrah_field("gains", paste0("[", paste(rows, collapse = ","), "]"))
}

# Reading what a policy returns ----------------------------------------------------------------------------------------

# Values go by position, unless their names are the numbers of all the arms.
cobrah_by_arm <- function(run, values, method) {
  if (is.factor(values)) {
    stop(method, " must return numbers, and not a factor", call. = FALSE)
  }
  labels <- as.character(seq_len(run$arms))
  if (length(values) == length(labels) && setequal(names(values), labels)) { # as after table() or sort()
    values <- values[labels]
  }
  values
}

# Returns a list with the gains of each action, from a matrix, a data frame or a list. One that is left out is NULL.
cobrah_columns <- function(run, gains) {
  if (is.matrix(gains)) {
    columns <- asplit(gains, 2)
  } else if (is.list(gains)) {
    columns <- as.list(gains)
  } else {
    stop("gains must return a matrix with a column for each action, or a list of such columns", call. = FALSE)
  }
  # cbind() names columns after variables, so only the name of an action says that they go by name.
  if (!any(names(columns) %in% run$actions$name)) {
    return(columns)
  }
  named <- columns[names(columns) != ""]
  by_action <- vector("list", nrow(run$actions))
  by_action[cobrah_action_numbers(run, names(named)) + 1] <- named
  if (names(columns)[1] == "") { # as in cbind(0, text = ...)
    by_action[1] <- columns[1]
  }
  by_action
}

# A name may also be a number as text, which is what c(0, "call") makes of it.
cobrah_action_numbers <- function(run, names) {
  known <- run$actions$name
  numbers <- seq_along(known) - 1
  found <- c(numbers, numbers)[match(names, c(known, numbers))]
  if (anyNA(found)) {
    stop("there is no action \"", names[is.na(found)][1], "\"; the actions are ", toString(known), call. = FALSE)
  }
  found
}

# Reading JSON ---------------------------------------------------------------------------------------------------------

# Every number becomes a double, since the product of two integers is NA past 2^31. Arrays of arrays stay lists.
cobrah_read_request <- function(line) {
  request <- jsonlite::parse_json(line, simplifyVector = TRUE, simplifyDataFrame = FALSE, simplifyMatrix = FALSE)
  request <- rapply(request, as.numeric, classes = "integer", how = "replace")
  if (!is.null(request[["chains"]])) {
    request$chains <- lapply(request$chains, function(chain) lapply(chain, structure, class = "cobrah_by_action"))
  }
  if (!is.null(request[["actions"]])) {
    request$actions <- do.call(rbind, lapply(request$actions, as.data.frame))
  }
  request
}

# A chain's rewards and transitions are nested lists, which can also be indexed as arrays: transitions[2, 1, ].
as.array.cobrah_by_action <- function(x, ...) {
  states <- length(x[[1]])
  sizes <- if (is.list(x[[1]])) c(states, states, length(x)) else c(states, length(x))
  aperm(array(unlist(x), sizes)) # unlist varies the last index fastest, and array the first
}

`[.cobrah_by_action` <- function(x, ...) {
  if (...length() == 1) unclass(x)[...] else as.array(x)[...]
}

.S3method("as.array", "cobrah_by_action", as.array.cobrah_by_action)
.S3method("[", "cobrah_by_action", `[.cobrah_by_action`)

# Writing JSON ---------------------------------------------------------------------------------------------------------

# jsonlite keeps only 15 digits, so the numbers are written here.
cobrah_json <- function(x) {
  x <- rapply(x, cobrah_verbatim_numbers, classes = "numeric", how = "replace")
  jsonlite::toJSON(x, auto_unbox = TRUE, json_verbatim = TRUE, null = "null")
}

cobrah_verbatim_numbers <- function(x) {
  json <- if (length(x) == 1) cobrah_number_texts(x) else cobrah_numbers(x)
  structure(json, class = "json")
}

cobrah_field <- function(name, json) {
  paste0("\"", name, "\":", json)
}

cobrah_numbers <- function(x) {
  paste0("[", paste(cobrah_number_texts(x), collapse = ","), "]")
}

# 17 significant digits give back any double. Numbers that are not finite go in quotes.
cobrah_number_texts <- function(x) {
  x <- as.numeric(x)
  ifelse(is.finite(x), sprintf("%.17g", x), paste0("\"", x, "\""))
}
