import { CST, type Document, isAlias, isCollection, isMap, isNode, isPair, isScalar, Lexer } from "yaml";
import { formatCount } from "../../foundation/common/text.js";

// Building and checking a document costs far more than reading it, so it is counted first. The limits leave room for
// a watch list that fills the whole file.

const MOST = {
  keys: 20_000,
  values: 120_000,
  "anchors and aliases": 2000,
  "lists and mappings": 20_000,
  lines: 200_000,
};
export const MAX_DEPTH = 64;

const COUNTED_AS: Partial<Record<CST.TokenType, keyof typeof MOST>> = {
  "map-value-ind": "keys",
  "explicit-key-ind": "keys",
  scalar: "values",
  "single-quoted-scalar": "values",
  "double-quoted-scalar": "values",
  anchor: "anchors and aliases",
  alias: "anchors and aliases",
  tag: "anchors and aliases",
  "flow-map-start": "lists and mappings",
  "flow-seq-start": "lists and mappings",
  newline: "lines",
};
/** A value takes a dash, a comma or a bracket besides. */
const MAX_MARKS = MOST.values + MOST["lists and mappings"];

export class YamlFault extends Error {
  /** `offset` is the place in the text, if the fault has one. */
  constructor(
    message: string,
    readonly offset?: number,
  ) {
    super(message);
  }
}

const tooMany = (what: string, most: number): YamlFault =>
  new YamlFault(`it has over ${formatCount(most)} ${what}, which is too many for a config`);

export function checkTokens(text: string): void {
  const counts = new Map<string, number>();
  let isScalarText = false;
  for (const lexeme of new Lexer().lex(text)) {
    const type: CST.TokenType | null = isScalarText ? "space" : CST.tokenType(lexeme);
    isScalarText = type === "scalar";
    if (type === "space" || type === "comment") continue;
    if (type === "tag" && /omap|pairs|set/.test(lexeme)) throw new YamlFault("a config has no sets or ordered maps");
    const kind = type === null ? undefined : COUNTED_AS[type];
    const [what, most] = kind ? [kind, MOST[kind]] : ["entries", MAX_MARKS];
    const count = (counts.get(what) ?? 0) + 1;
    if (count > most) throw tooMany(what, most);
    counts.set(what, count);
  }
}

/** Refuses a repeated key, and aliases that would unfold past the limit. The parser's own checks take quadratic time. */
export function checkTree({ contents }: Document): void {
  const anchorSizes = new Map<string, number>();
  const sizeOf = (node: unknown): number => {
    if (isPair(node)) return sizeOf(node.key) + sizeOf(node.value);
    if (isAlias(node)) return anchorSizes.get(node.source) ?? 1;
    if (!isNode(node)) return 0;
    // An alias inside its own anchor has no end.
    if (node.anchor) anchorSizes.set(node.anchor, Number.POSITIVE_INFINITY);
    if (isMap(node)) checkKeys(node.items.map(({ key }) => key));
    const size = isCollection(node)
      ? (node.items as unknown[]).reduce<number>((sum, item) => sum + sizeOf(item), 1)
      : 1;
    if (size > MAX_MARKS) throw tooMany("values once its aliases are unfolded", MAX_MARKS);
    if (node.anchor) anchorSizes.set(node.anchor, size);
    return size;
  };
  sizeOf(contents);
}

function checkKeys(keys: unknown[]): void {
  const seen = new Set<unknown>();
  for (const key of keys.filter(isScalar)) {
    if (seen.has(key.value)) throw new YamlFault("Map keys must be unique", key.range?.[0]);
    seen.add(key.value);
  }
}
