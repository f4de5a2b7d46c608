// `whittle-farm --client FILE` runs one request of the Python or the R package, so that neither needs to know a flag.
// It answers on standard output, with a line of JSON for each message: `{ kind, text }`.
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { type Command, CommanderError, type Option } from "commander";
import { InputError, messageOf } from "../../core/errors.ts";
import { EXIT } from "../exit.ts";
import { type MessageKind, printableLines, redirect } from "../output/terminal.ts";
import { asOptions, flagsOf, type Language } from "./options.ts";

/** The file lies in the client's temporary folder. */
interface Request {
  readonly language: Language;
  readonly command: string;
  readonly argument: string;
  /** By their names in snake case. */
  readonly options: Readonly<Record<string, unknown>>;
  /** The least time between two messages of progress. */
  readonly progressSeconds: number;
}

/** The last message is a `result` with what the command would have printed, a `refusal` of bad input, or an `error`. */
export async function serveClient(
  file: string,
  createProgram: (command: string) => Promise<Command>,
): Promise<void> {
  const {
    language,
    command: name,
    argument,
    options,
    progressSeconds,
  }: Request = JSON.parse(readFileSync(file, "utf8"));
  let known: readonly Option[] = [];
  const send = (kind: MessageKind | "refusal", text: string): void => {
    const spelled = printableLines(asOptions(text, language, known)).replace(/^\n+|\n+$/g, "");
    process.stdout.write(`${JSON.stringify({ kind, text: spelled })}\n`);
  };
  const printed: string[] = [];
  let progressAt = performance.now();
  redirect((kind, text) => {
    if (kind === "result") printed.push(text);
    // An incomplete study still has results, which an exception would withhold.
    else if (kind === "error") send("warning", text);
    else if (kind === "progress") {
      if (performance.now() - progressAt < 1000 * progressSeconds) return;
      progressAt = performance.now();
      send(kind, text);
    }
    // The temporary folder will be gone before anyone could look into it.
    else if (kind === "warning" || !text.includes(dirname(file))) send(kind, text);
  });
  try {
    const program = await createProgram(name);
    const [command] = program.commands;
    known = command.helpOption(false).configureOutput({ writeErr: () => {} }).options;
    const flags = Object.entries(options).flatMap(([key, value]) => flagsOf(key, value, known));
    await program.parseAsync([name, ...flags, "--", argument], { from: "user" });
    const interrupted = Number(process.exitCode ?? EXIT.done) > EXIT.badInput;
    send(interrupted ? "error" : "result", interrupted ? "Interrupted." : printed.join("\n"));
  } catch (error) {
    const refused = error instanceof InputError || error instanceof CommanderError;
    send(refused ? "refusal" : "error", messageOf(error).replace(/^error: /, ""));
    process.exitCode = refused ? EXIT.badInput : EXIT.failed;
  }
}
