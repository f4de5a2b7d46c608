print.wf_result <- function(x, ...) {
  cat(attr(x, "printed"), "\n", sep = "")
  invisible(x)
}

plot.wf_fit <- function(x, parameters = x$summary$parameters, ...) {
  parameters <- match.arg(parameters, x$summary$parameters, several.ok = TRUE)
  columns <- ceiling(length(parameters) / 4)
  old <- graphics::par(mfrow = c(ceiling(length(parameters) / columns), columns), mar = c(2.5, 4, 1, 1))
  on.exit(graphics::par(old))
  for (parameter in parameters) {
    bands <- x$quantiles[x$quantiles$parameter == parameter, ]
    at <- if (is.object(bands$date)) bands$date else bands[[intersect(c("time", "t"), names(bands))[1]]]
    frame <- list(x = range(at), y = range(bands$q2.5, bands$q97.5), type = "n", xlab = "", ylab = parameter)
    do.call(plot, utils::modifyList(frame, list(...)), quote = TRUE)
    graphics::polygon(c(at, rev(at)), c(bands$q2.5, rev(bands$q97.5)), col = "grey88", border = NA)
    graphics::polygon(c(at, rev(at)), c(bands$q25, rev(bands$q75)), col = "grey72", border = NA)
    graphics::lines(at, bands$q50, lwd = 2)
  }
  invisible(x)
}

# n.ahead is what R's own methods for time series call it.
predict.wf_fit <- function(object, n.ahead = max(1, NROW(object$forecast)), # nolint: object_name_linter.
                           ...) {
  if (length(list(...)) > 0) refuse("predict() takes only `n.ahead`, the number of steps.")
  if (isTRUE(n.ahead %in% object$forecast$step)) return(object$forecast[seq_len(n.ahead), ])
  # A forecast needs the chains, which are gone. The same seed gives them again.
  arguments <- utils::modifyList(attr(object, "arguments"), list(forecast = n.ahead))
  do.call(wf_fit, arguments)$forecast
}

as_draws.wf_fit <- function(x, ...) { # nolint: object_name_linter.
  draws <- x$draws[setdiff(names(x$draws), c("chain", "draw"))]
  draws$.chain <- x$draws$chain
  posterior::as_draws_df(draws)
}
