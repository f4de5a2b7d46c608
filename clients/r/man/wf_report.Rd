\name{wf_report}
\alias{wf_report}
\title{Save or Open a Report}
\description{Writes the report of a fit or a study, which is one page of HTML.}
\usage{wf_report(x, file = tempfile("report-", fileext = ".html"), browse = interactive())}
\arguments{
  \item{x}{A result of \code{\link{wf_fit}} or \code{\link{wf_study}}.}
  \item{file}{Where to write it.}
  \item{browse}{Whether to open it in a browser.}
}
\value{The file's path, invisibly.}
\examples{
\dontrun{
wf_report(wf_fit(Nile), "nile.html")
}
}
