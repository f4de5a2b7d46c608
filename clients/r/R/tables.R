# The command's files as R's values.

# Whatever they look like, these hold text: 007 is not 7.
text_columns <- c("experiment", "baseline", "each", "date")

# R's own reader of numbers can be off in the last bit. That of jsonlite is not.
typed <- function(cells) {
  distinct <- unique(cells)
  distinct <- distinct[!is.na(distinct)]
  if (all(distinct %in% c("TRUE", "FALSE"))) return(as.logical(cells))
  finite <- grepl("^-?(0|[1-9][0-9]*)([.][0-9]+)?(e[+-]?[0-9]+)?$", distinct, perl = TRUE)
  if (!all(distinct[!finite] %in% c("Inf", "-Inf"))) return(cells)
  numbers <- unlist(jsonlite::parse_json(paste0("[", paste(distinct[finite], collapse = ","), "]")))
  if (!all(finite)) numbers <- c(numbers, as.numeric(distinct[!finite]))
  numbers[match(cells, c(distinct[finite], distinct[!finite]))]
}

read_table <- function(file) {
  cells <- as.list(utils::read.csv(
    file, colClasses = "character", na.strings = "", check.names = FALSE, encoding = "UTF-8"
  ))
  others <- !names(cells) %in% text_columns
  cells[others] <- lapply(cells[others], typed)
  list2DF(cells)
}

# Those of the named tables that the folder has.
read_tables <- function(out, names) {
  files <- stats::setNames(file.path(out, paste0(names, ".csv")), names)
  lapply(files[file.exists(files)], read_table)
}

read_record <- function(out) {
  file <- file.path(out, "summary.json")
  if (file.exists(file)) jsonlite::read_json(file, simplifyVector = TRUE, simplifyDataFrame = FALSE)
}

# Takes names and ids from summary.json, since an apostrophe in a table may also be the user's own.
restore_names <- function(table, experiments) {
  known <- vapply(experiments, function(each) each$name, "")
  ids <- vapply(experiments, function(each) c(each$member$id, NA_character_)[1], "")
  # The apostrophe that keeps a spreadsheet from taking text for a formula.
  guard <- "(?:^|(?<=[;\t\r\n]))'(?=[\\s\"]*[-=+@\uff1d\uff0b\uff0d\uff20])"
  for (column in intersect(c("experiment", "baseline"), names(table))) {
    guarded <- !table[[column]] %in% known
    table[[column]][guarded] <- gsub(guard, "", table[[column]][guarded], perl = TRUE)
  }
  if ("each" %in% names(table)) table$each <- ids[match(table$experiment, known)]
  table
}

# Days and times become R's own. Months and quarters have no class in R, and stay text.
restore_dates <- function(table) {
  first <- c(table[["date"]], "")[1]
  if (grepl("^\\d{4}-\\d\\d-\\d\\d$", first)) table$date <- as.Date(table$date, "%Y-%m-%d")
  if (grepl("T.*Z$", first)) table$date <- as.POSIXct(table$date, "UTC", format = "%Y-%m-%dT%H:%M:%OS")
  table
}

# The column `time`, on the scale of time(x) for a ts with this `tsp`.
add_times <- function(table, tsp, summary) {
  t <- if ("step" %in% names(table)) summary$series$length + table$step else table[["t"]]
  if (!is.null(t)) table$time <- tsp[1] + (summary$offset + t - 1) / tsp[3]
  table
}
