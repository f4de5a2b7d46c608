# R's values as the command's input. Numbers are written with all their digits.

# Times at midnight are written as days: in UTC, a change to summer time would make them uneven.
format_times <- function(times) {
  if (all(format(times, "%H%M%OS3") == "000000.000", na.rm = TRUE)) return(format(times, "%Y-%m-%d"))
  # R cuts off the digits that it does not print, so half of the last one is added.
  sub(".000Z", "Z", format(as.POSIXct(times) + 5e-4, "%Y-%m-%dT%H:%M:%OS3Z", tz = "UTC"), fixed = TRUE)
}

csv_cells <- function(column) {
  if (is.numeric(column)) return(sprintf("%.17g", as.double(column)))
  text <- if (inherits(column, "POSIXt")) format_times(column) else enc2utf8(as.character(column))
  ifelse(is.na(text), "", paste0('"', gsub('"', '""', text, fixed = TRUE), '"'))
}

csv_lines <- function(table) {
  rows <- do.call(paste, c(unname(lapply(table, csv_cells)), sep = ","))
  c(paste(csv_cells(names(table)), collapse = ","), rows)
}

# The dates of a ts of years, quarters or months. Any other has no calendar.
ts_dates <- function(x) {
  frequency <- stats::frequency(x)
  periods <- round(stats::tsp(x)[1] * frequency) + seq_along(x) - 1
  years <- periods %/% frequency
  if (!frequency %in% c(1, 4, 12) || years[1] < 1000 || max(years) > 9999) return(NULL)
  if (frequency == 1) return(years)
  sprintf(if (frequency == 4) "%d-Q%d" else "%d-%02d", years, periods %% frequency + 1)
}

series_table <- function(x) {
  if (!is.atomic(x) || is.null(x) || NCOL(x) != 1) {
    refuse("Give one series: a vector, a ts, a data frame or the path of a file.")
  }
  if (inherits(x, "zoo") && inherits(stats::time(x), c("yearmon", "yearqtr"))) x <- stats::as.ts(x)
  dates <- if (stats::is.ts(x)) ts_dates(x)
  if (inherits(x, "zoo") && is.object(stats::time(x))) dates <- stats::time(x)
  c(if (!is.null(dates)) list(date = dates), list(value = as.vector(x)))
}

# A series as CSV, with the options that leave the command's reader nothing to guess.
series_input <- function(x) {
  reading <- list(delimiter = "comma", decimal = "point", header = is.data.frame(x))
  if (is.data.frame(x)) return(list(lines = csv_lines(x), options = reading))
  table <- series_table(x)
  columns <- list(column = length(table), date_column = if (length(table) == 2) 1 else "none")
  # Without a header, a message's line 5 is the fifth value.
  list(lines = csv_lines(table)[-1], options = c(reading, columns))
}

# jsonlite writes at most 15 digits. JSON has no infinity: as text, the command refuses it by name.
json_numbers <- function(numbers) {
  words <- sprintf(ifelse(is.finite(numbers), "%.17g", '"%g"'), as.double(numbers))
  words[is.na(numbers)] <- "null"
  is_lone <- length(numbers) == 1 && !inherits(numbers, "AsIs")
  structure(if (is_lone) words else paste0("[", paste(words, collapse = ","), "]"), class = "json")
}

table_file <- function(table, scratch) {
  folder <- tempfile("table-", scratch)
  dir.create(folder)
  if (!is.data.frame(table)) table <- series_table(table)
  write_text(csv_lines(table), file.path(folder, "data.csv"))
}

is_table <- function(item, key) is.data.frame(item) || (key %in% c("file", "data") && is.numeric(item))

# Options or a study as JSON. A table becomes the path of a file in `scratch`.
to_json <- function(value, scratch) {
  plain <- function(item, key = "") {
    if (is_table(item, key)) return(table_file(item, scratch))
    if (is.list(item)) return(Map(plain, item, c(names(item), character(length(item)))[seq_along(item)]))
    # A lone NA is no gap, and must not pass for an option that was left out.
    if (identical(is.na(unname(item)), TRUE)) return("NA")
    if (is.numeric(item)) json_numbers(item) else item
  }
  jsonlite::toJSON(plain(value), auto_unbox = TRUE, json_verbatim = TRUE, null = "null", na = "null")
}
