import { Composer, type CST, type Document, isMap, isNode, isScalar, Lexer, LineCounter, Parser } from "yaml";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import type { Path } from "../../io/options/problems.js";
import { MAX_SMALL_FILE_BYTES, readText } from "../../io/options/text-files.js";
import { checkTokens, checkTree, MAX_DEPTH, YamlFault } from "./yaml-limits.js";

const ALIAS_HINT = "Text that starts with *, such as a schedule, needs quotes.";
/** For the line that the parser stumbled on. */
const HINTS: [RegExp, string][] = [
  [/:\s+\*/, ` ${ALIAS_HINT}`],
  [/^\s*```/, " Remove the lines of backticks that came with a copy from a web page."],
  [/^\s*\/[/*]/, " A comment starts with #."],
];

export interface YamlFile {
  value: unknown;
  /** The line of the key at `path`, or of the nearest thing round it. */
  lineOf(path: Path): number | undefined;
}

export function readYaml(path: string): YamlFile {
  // Web pages and word processors hand out no-break spaces, which YAML would take for letters.
  const text = readText(path, MAX_SMALL_FILE_BYTES).replace(/\r\n?/g, "\n").replaceAll("\u00a0", " ");
  const lineCounter = new LineCounter();
  let document: Document;
  try {
    document = documentOf(text, lineCounter);
  } catch (fault) {
    if (!(fault instanceof YamlFault)) throw fault;
    if (fault.offset === undefined) throw new InputError(`${path}: ${fault.message}.`);
    const { line, col } = lineCounter.linePos(fault.offset);
    const hint = HINTS.find(([pattern]) => pattern.test(text.split("\n")[line - 1] ?? ""))?.[1] ?? "";
    throw new InputError(`${path}, line ${line}, column ${col}: not valid YAML or JSON: ${fault.message}.${hint}`);
  }
  const lineOf = (keys: Path): number | undefined => {
    if (keys.length === 0) return undefined;
    const parent = document.getIn(keys.slice(0, -1), true);
    const node = isMap(parent)
      ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === keys.at(-1))?.key
      : document.getIn(keys, true);
    return isNode(node) && node.range ? lineCounter.linePos(node.range[0]).line : lineOf(keys.slice(0, -1));
  };
  try {
    return { value: document.toJS({ maxAliasCount: -1 }), lineOf };
  } catch (failure) {
    throw new InputError(`${path}: not valid YAML: ${messageOf(failure).split(": ")[0]}. ${ALIAS_HINT}`);
  }
}

/** Throws the first thing that is wrong, as a `YamlFault`. */
function documentOf(text: string, lineCounter: LineCounter): Document {
  checkTokens(text);
  const composer = new Composer({ merge: true, uniqueKeys: false, logLevel: "silent" });
  // The composer makes an error for every fault in the file, and a stack trace is most of what one costs.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    const [document, second] = composer.compose(tokensOf(text, lineCounter), true, text.length);
    const [error] = document.errors;
    // Past its colon, a message quotes the text that it stumbled on, and with it any secret written there.
    if (error) throw new YamlFault(error.message.split(": ")[0].slice(0, 200), error.pos[0]);
    if (second) throw new YamlFault("a second document begins here", second.range[0]);
    checkTree(document);
    return document;
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

function* tokensOf(text: string, lineCounter: LineCounter): Generator<CST.Token> {
  const parser = new Parser(lineCounter.addNewLine);
  lineCounter.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > MAX_DEPTH) throw new YamlFault(`it is nested over ${MAX_DEPTH} deep`, parser.offset);
  }
  yield* parser.end();
}
