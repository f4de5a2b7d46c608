set.seed(1)
values <- as.vector(arima.sim(list(ar = 0.6), 60))
tiny <- function(x, ...) suppressWarnings(wf_fit(x, order = 1, draws = 60, threads = 1, quiet = TRUE, ...))
command <- function(...) {
  words <- c(find_command(), ..., "--threads", "1")
  processx::run(words[1], words[-1])
}
bytes <- function(...) readBin(file.path(...), "raw", 1e7)

test_that("a missing command is explained", {
  old <- options(whittlefarm.command = tempfile())
  on.exit(options(old))
  expect_error(wf_fit(values), "pip install.*WHITTLE_FARM", class = "whittlefarm_error")
})

test_that("numbers are written and read to the last bit", {
  numbers <- c(rnorm(20000) * 10^runif(20000, -300, 300), Inf, -Inf, 0.1 + 0.2)
  expect_identical(read_table(write_text(csv_lines(list(x = numbers)), tempfile()))$x, numbers)
  expect_identical(jsonlite::parse_json(to_json(list(x = 0.1 + 0.2)))$x, 0.1 + 0.2)
})

test_that("a ts has dates only if it has a calendar", {
  expect_identical(ts_dates(ts(1:2, start = c(1999, 4), frequency = 4)), c("1999-Q4", "2000-Q1"))
  expect_equal(ts_dates(Nile)[1], 1871)
  expect_null(ts_dates(ts(1:20)))
  expect_null(ts_dates(ts(1:20, start = 2000, frequency = 52)))
})

skip_if(inherits(try(find_command(), silent = TRUE), "try-error"), "whittle-farm is not installed")

test_that("a monthly ts with gaps gives the command's numbers, and its dates", {
  x <- ts(replace(values, c(1, 30), NA), start = c(2001, 3), frequency = 12)
  ours <- tempfile("a b; $c")
  fit <- tiny(x, gaps = "skip", forecast = 3, volatility = FALSE, season = c(4, 12), chains = 1, out = ours)
  file <- write_text(c("x", sprintf("%.17g", x)), tempfile())
  theirs <- tempfile()
  command("fit", file, "--order", 1, "--draws", 60, "--gaps", "skip", "--season", 4, "--season", 12,
          "--chains", 1, "--out", theirs)
  expect_identical(bytes(ours, "draws.csv"), bytes(theirs, "draws.csv"))
  expect_identical(fit$quantiles$q50, read_table(file.path(theirs, "quantiles.csv"))$q50)
  expect_identical(fit$quantiles$date[1], "2001-04")
  expect_equal(unique(fit$quantiles$time), as.vector(time(x))[-1])
  expect_identical(predict(fit, 2)$date, c("2006-03", "2006-04"))
  expect_equal(predict(fit)$time, 2006 + 2:4 / 12)
  expect_output(print(fit), "phi1")
  expect_identical(bytes(wf_report(fit, browse = FALSE)), bytes(ours, "report.html"))
  pdf(NULL)
  on.exit(dev.off())
  expect_invisible(plot(fit, "phi1"))
  expect_true(par("usr")[3] < min(fit$quantiles$q2.5[fit$quantiles$parameter == "phi1"]))
})

test_that("posterior takes the draws, predict fits again, and nothing is left behind", {
  skip_if_not_installed("posterior")
  fit <- tiny(ts(values, frequency = 7), prior = "adaptive", volatility = TRUE, keep_paths = TRUE, chains = 2)
  draws <- posterior::as_draws_array(fit)
  expect_identical(posterior::nchains(draws), 2L)
  expect_identical(posterior::variables(draws)[1:3], c("Q11", "Q22", "phi1[1]"))
  expect_false(anyNA(apply(draws[, , 1:3], 3, posterior::rhat)))
  expect_equal(suppressWarnings(suppressMessages(predict(fit, 2)))$time, 1 + 60:61 / 7)
  expect_length(list.files(tempdir(), "^whittle-farm-"), 0)
})

test_that("errors and warnings are R's, in R's spelling", {
  expect_error(tiny(replace(values, 30, NA)), 'line 30.*gaps = "skip"', class = "whittlefarm_input_error")
  expect_error(tiny(values, burnin = 5), "burn_in", class = "whittlefarm_input_error")
  expect_error(wf_fit(EuStockMarkets), "one series")
  expect_error(wf_fit(values, 2), "Name each option")
  day <- seq(as.POSIXct("2024-03-01", "Europe/Berlin"), by = "DSTday", length.out = 60)
  days <- data.frame(day, values)
  said <- capture_warnings(fit <- wf_fit(days, draws = 40, chains = 1, quiet = TRUE))
  expect_identical(said, fit$warnings)
  expect_match(said, "`draws = \\d+", all = FALSE)
  expect_identical(fit$residuals$date, as.Date("2024-03-01") + 0:59)
})

test_that("a study from a list keeps a panel's ids", {
  ids <- c("007", "7", "NA", "-5", "'-5", 'a,"b";=c', "\u00e5")
  panel <- data.frame(id = rep(ids, each = 60), t = 1:60, value = values)
  spec <- list(
    experiments = list(list(name = "=p", file = panel, each = "id", column = "value", order = 1)),
    likelihoods = list("time")
  )
  study <- suppressWarnings(wf_study(spec, draws = 40, threads = 1, quiet = TRUE))
  expect_setequal(study$summary$each, ids)
  expect_identical(study$replicates$experiment, paste0("=p/", study$replicates$each))
  expect_identical(study$summary$width95, vapply(study$record$summary, function(row) row$width95, 0))
})

test_that("leaving a call stops the child", {
  skip_on_os("windows")
  children <- function() ps::ps_children(ps::ps_handle())
  interrupt <- function(condition) {
    expect_length(children(), 1)
    tools::pskill(Sys.getpid(), tools::SIGINT)
    invokeRestart("muffleMessage")
  }
  once <- function(condition) if (grepl("^Fitting", conditionMessage(condition))) interrupt()
  ended <- tryCatch(
    withCallingHandlers(wf_fit(values, draws = 1e6, threads = 1), message = once),
    interrupt = function(condition) "interrupted"
  )
  expect_identical(ended, "interrupted")
  expect_length(children(), 0)
  expect_length(list.files(tempdir(), "^whittle-farm-"), 0)
})
