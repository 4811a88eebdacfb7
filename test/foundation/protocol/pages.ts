import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../support/programs.js";

export const readDoc = (path) => readFileSync(join(ROOT, "docs", path), "utf8");

/** The text of a page's code blocks in one language. */
export function codeBlocks(page, language) {
  return [...readDoc(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, "gms"))].map(([, text]) => text);
}
