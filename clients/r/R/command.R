# Runs the command, and turns its messages into R's conditions. Its side is in cli/client/.

fail <- function(text, class = NULL) {
  stop(errorCondition(text, class = c(class, "whittlefarm_error")))
}

refuse <- function(text) fail(text, "whittlefarm_input_error")

# The program, and any words that come before the command's own.
find_command <- function() {
  variable <- Sys.getenv("WHITTLE_FARM")
  words <- getOption("whittlefarm.command", if (nzchar(variable)) variable else "whittle-farm")
  program <- unname(Sys.which(path.expand(words[1])))
  if (!nzchar(program)) {
    fail(paste0(
      "Cannot find the command ", words[1], ". In a clone of whittle-farm, `pip install ./clients/python` ",
      "installs it, and so does `npm ci && npm link`. If it is not on the path, give its place in ",
      "options(whittlefarm.command = ) or in the environment variable WHITTLE_FARM."
    ))
  }
  c(program, words[-1])
}

new_scratch <- function() {
  scratch <- tempfile("whittle-farm-")
  dir.create(scratch)
  scratch
}

write_text <- function(lines, file) {
  connection <- file(file, "wb")
  on.exit(close(connection))
  writeLines(enc2utf8(as.character(lines)), connection, useBytes = TRUE)
  file
}

# Asks first, so that a study can save its chains and release its folder.
stop_child <- function(child) {
  if (child$is_alive()) child$interrupt()
  child$wait(5000)
  child$kill()
}

# Gives a function that shows a note or the progress. At the console, progress stays on one line.
new_display <- function(quiet) {
  width <- 0
  function(text = NULL, passing = FALSE) {
    if (width > 0) message("\r", strrep(" ", width), "\r", appendLF = FALSE)
    width <<- 0
    if (quiet || is.null(text)) return(invisible())
    if (passing && interactive()) width <<- nchar(text)
    message(text, appendLF = width == 0)
  }
}

# Reads the child's messages until it ends, and gives their texts by kind.
listen <- function(child, show) {
  said <- list(note = character(), warning = character())
  while (child$is_incomplete_output()) {
    child$poll_io(200)
    for (line in child$read_output_lines()) {
      # A plugin may print lines of its own.
      is_message <- startsWith(line, '{"kind":')
      sent <- if (is_message) jsonlite::parse_json(line) else list(kind = "note", text = line)
      said[[sent$kind]] <- c(said[[sent$kind]], sent$text)
      if (sent$kind %in% c("note", "progress")) show(sent$text, sent$kind == "progress")
    }
  }
  child$wait()
  said
}

# Runs one command, with the lines of `input` as its standard input.
run_command <- function(command, argument, input, options, scratch, quiet) {
  if (sum(nzchar(names(options))) < length(options)) refuse("Name each option, as in `order = 2`.")
  if (is.null(options[["out"]])) options[["out"]] <- file.path(scratch, "out")
  options[["out"]] <- path.expand(options[["out"]])
  request <- list(
    language = "r", command = command, argument = path.expand(argument), options = options,
    progressSeconds = if (interactive()) 0.5 else 10
  )
  request_file <- write_text(to_json(request, scratch), file.path(scratch, "request.json"))
  words <- c(find_command(), "--client", request_file)
  errors <- file.path(scratch, "stderr")
  child <- processx::process$new(
    words[1], words[-1],
    stdin = write_text(input, file.path(scratch, "input")), stdout = "|", stderr = errors, encoding = "UTF-8"
  )
  show <- new_display(quiet)
  said <- tryCatch(listen(child, show), finally = {
    stop_child(child)
    show()
  })
  for (text in said$warning) warning(warningCondition(text, class = "whittlefarm_warning"))
  if (!is.null(said$refusal)) refuse(said$refusal)
  if (!is.null(said$error)) fail(said$error)
  if (is.null(said$result)) {
    ended <- paste0("whittle-farm ended with status ", child$get_exit_status(), ".")
    fail(paste(c(ended, readLines(errors, warn = FALSE)), collapse = "\n"))
  }
  list(out = options[["out"]], printed = said$result, notes = said$note, warnings = said$warning)
}
