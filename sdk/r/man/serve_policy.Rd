\name{serve_policy}
\alias{serve_policy}
\title{Serve a Policy to cobrah}
\description{
  Answers the requests of \command{cobrah bridge} on standard input, until that input ends. Call it last in a script,
  and try the script with \command{cobrah check -- cobrah bridge -- Rscript policy.R}.
}
\usage{
serve_policy(new, ...)
}
\arguments{
  \item{new}{The policy: a function that takes a run, and returns a list of functions.}
  \item{\dots}{The policy's description: \code{name}, and optionally \code{version}, \code{help}, \code{options},
    \code{models}, \code{objectives}, \code{roster} and \code{chooses_actions}.}
}
\details{
  The run is a list with \code{arms}, \code{budget}, \code{horizon} and \code{options}, among other fields. Each run has
  its own stream of random numbers. The policy returns \code{observe}, and one or both of the other two functions:
  \describe{
    \item{\code{observe(round)}}{Takes in a round: \code{round$t}, and the vectors \code{played}, \code{observed} and
      \code{outcomes}, by arm.}
    \item{\code{scores(t)}}{Returns a number for each arm. The arms with the highest numbers are played.}
    \item{\code{select(t)}}{Returns the arms to play, numbered from 1.}
  }
  The page \file{docs/reference/bridge.md}, which comes with cobrah, describes features, context, and several kinds of play.
}
\value{
  \code{NULL}, invisibly.
}
\examples{
# Plays the arms that have rested longest.
rested <- function(run) {
  last_played <- numeric(run$arms)
  list(
    scores = function(t) t - last_played,
    observe = function(round) last_played[round$played] <<- round$t
  )
}
\dontrun{
serve_policy(rested, name = "rested")
}
}
