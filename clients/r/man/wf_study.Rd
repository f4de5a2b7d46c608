\name{wf_study}
\alias{wf_study}
\title{Run a Study}
\description{Runs a study on this machine's cores with the command \command{whittle-farm run}.}
\usage{wf_study(study, ..., quiet = FALSE)}
\arguments{
  \item{study}{The name of a built-in study, the path of a study file, or a list with the keys of one. There, a
    \code{file} may be a data frame or a \code{ts}, and a list of one item is written \code{list("time")}.}
  \item{\dots}{The flags that \command{whittle-farm run --help} lists, in snake case. With \code{out}, the results
    stay in that folder, and a second call computes only what it lacks.}
  \item{quiet}{Whether to hide notes and progress.}
}
\value{
  A list of class \code{wf_study}. It has \code{summary}, \code{replicates} and the command's other tables as data
  frames, \file{summary.json} as \code{record}, and the \code{notes} and \code{warnings}. Failed jobs give a warning.
}
\seealso{\code{\link{wf_fit}} for the conditions, and for how the command is found.}
\examples{
\dontrun{
wf_study("quick", replicates = 2)$summary
}
}
