\name{plot.wf_fit}
\alias{plot.wf_fit}
\alias{predict.wf_fit}
\alias{print.wf_result}
\alias{as_draws.wf_fit}
\title{Methods for a Fit}
\description{
  \code{print} shows the command's summary. \code{plot} draws each parameter's median over time, with its 50\% and
  95\% bands. \code{predict} gives a forecast. The functions of the package \pkg{posterior} take a fit as its draws,
  which after \code{keep_paths = TRUE} include \code{phi1[t]} and the like.
}
\usage{
\method{print}{wf_result}(x, ...)
\method{plot}{wf_fit}(x, parameters = x$summary$parameters, ...)
\method{predict}{wf_fit}(object, n.ahead = max(1, NROW(object$forecast)), ...)
}
\arguments{
  \item{x, object}{A result of \code{\link{wf_fit}}.}
  \item{parameters}{The names of those to draw.}
  \item{n.ahead}{The number of steps. If the fit has fewer, its chains are run again, with the same seed.}
  \item{\dots}{For \code{plot}, graphical parameters of each panel.}
}
\value{
  \code{predict} gives a data frame with the quantiles of each step. After a transform, the columns
  \code{original_q2.5} to \code{original_q97.5} are in the series' own units. The others give \code{x}, invisibly.
}
\examples{
\dontrun{
fit <- wf_fit(Nile, forecast = 5)
plot(fit)
predict(fit)
posterior::summarise_draws(fit)
}
}
