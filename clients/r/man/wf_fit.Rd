\name{wf_fit}
\alias{wf_fit}
\alias{whittlefarm}
\title{Fit a Time-Varying Autoregression}
\description{Fits one series with the command \command{whittle-farm fit}, to the same numbers.}
\usage{wf_fit(x, ..., quiet = FALSE)}
\arguments{
  \item{x}{A numeric vector with \code{NA} for a gap, a \code{ts}, a \code{zoo} series, a data frame, or the path of
    a file. A \code{ts} of years, quarters or months gives its dates.}
  \item{\dots}{The flags that \command{whittle-farm fit --help} lists, in snake case: \code{burn_in = 500},
    \code{volatility = FALSE}, \code{season = c(48, 336)}. \code{out} keeps the command's files in a folder.}
  \item{quiet}{Whether to hide notes and progress.}
}
\value{
  A list of class \code{wf_fit}, with \link[=plot.wf_fit]{methods}.
  \item{quantiles, spectrum, derived, residuals, forecast}{The command's tables, as data frames. For a \code{ts}
    they have the column \code{time}, on the scale of \code{time(x)}.}
  \item{draws}{The draws, without the parameters that the model lacks.}
  \item{summary}{The contents of \file{summary.json}.}
  \item{notes, warnings}{What was done to the series, and the reasons to doubt the result.}
}
\section{Finding the command}{
  It is the option \code{whittlefarm.command}, else the environment variable \env{WHITTLE_FARM}, else
  \command{whittle-farm} on the path. The option may be several words, such as \code{c("node", "dist/cli/main.js")}.
}
\section{Conditions}{
  Errors have the class \code{whittlefarm_error}, and for bad input also \code{whittlefarm_input_error}.
  Warnings have the class \code{whittlefarm_warning}. An interrupt stops the command.
}
\seealso{\code{\link{wf_study}}, \code{\link{wf_report}}}
\examples{
\dontrun{
fit <- wf_fit(AirPassengers, auto = TRUE, forecast = 12)
head(fit$quantiles)
}
}
