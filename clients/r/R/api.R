is_path <- function(x) is.character(x) && length(x) == 1

# All is read at once, so a result outlives its folder and can be saved.
new_result <- function(outcome, fields, class) {
  file <- file.path(outcome$out, "report.html")
  page <- if (file.exists(file)) readBin(file, "raw", file.size(file))
  structure(c(fields, outcome[c("notes", "warnings")]), printed = outcome$printed, page = page,
            class = c(class, "wf_result"))
}

wf_fit <- function(x, ..., quiet = FALSE) {
  scratch <- new_scratch()
  on.exit(unlink(scratch, recursive = TRUE))
  given <- list(...)
  input <- if (!is_path(x)) series_input(x)
  options <- c(given, input$options[setdiff(names(input$options), names(given))])
  outcome <- run_command("fit", if (is_path(x)) x else "-", input$lines, options, scratch, quiet)

  summary <- read_record(outcome$out)
  tables <- read_tables(outcome$out, c("quantiles", "spectrum", "derived", "residuals", "forecast", "draws"))
  tables <- lapply(tables, restore_dates)
  if (stats::is.ts(x)) tables <- lapply(tables, add_times, stats::tsp(x), summary)
  # What the model lacks is empty or always zero, and would have no R-hat.
  tables$draws <- Filter(function(column) any(column != 0, na.rm = TRUE), tables$draws)
  fit <- new_result(outcome, c(tables, list(summary = summary)), "wf_fit")
  structure(fit, arguments = c(list(x = x), given[names(given) != "out"]))
}

wf_study <- function(study, ..., quiet = FALSE) {
  if (!is_path(study) && !is.list(study)) refuse("Give a study's name, the path of its file, or a list.")
  scratch <- new_scratch()
  on.exit(unlink(scratch, recursive = TRUE))
  input <- if (is.list(study)) to_json(study, scratch)
  outcome <- run_command("run", if (is.list(study)) "-" else study, input, list(...), scratch, quiet)

  record <- read_record(outcome$out)
  names <- c("summary", "replicates", "differences", "quantiles", "spectrum")
  tables <- read_tables(outcome$out, c(names, "forecast", "auto", "verdict", "jumps", "checks"))
  tables <- lapply(tables, restore_names, record$spec$experiments)
  new_result(outcome, c(tables, list(record = record)), "wf_study")
}

wf_report <- function(x, file = tempfile("report-", fileext = ".html"), browse = interactive()) {
  if (is.null(attr(x, "page"))) refuse("Give a result of wf_fit() or wf_study(). A shard has no report.")
  writeBin(attr(x, "page"), file)
  if (browse) utils::browseURL(file)
  invisible(file)
}
