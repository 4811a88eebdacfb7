import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const read = (path: string) => readFileSync(join(ROOT, path), "utf8");
const filesIn = (folder: string, ending: RegExp) =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => ending.test(name))
    .map((name) => join(folder, name));

const PAGES = ["README.md", ...filesIn("docs", /\.md$/)];

const withoutCodeBlocks = (text: string) => text.replace(/^ *```.*?^ *```$/gms, "");

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(text: string): string[] {
  const slugs = [...withoutCodeBlocks(text).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

/** A page's links within the repository, each as a path from the root and perhaps an anchor. */
function linksOf(page: string, text = read(page)): string[] {
  return [...withoutCodeBlocks(text).matchAll(/\]\(([^)\s]+)/g)]
    .map(([, target]) => target)
    .filter((target) => !/^[a-z]+:/.test(target))
    .map((target) => (target.startsWith("#") ? page + target : join(dirname(page), target)));
}

function isDead(link: string): boolean {
  const [path, anchor] = link.split("#");
  if (relative(ROOT, join(ROOT, path)).startsWith("..") || !existsSync(join(ROOT, path))) return true;
  return anchor !== undefined && path.endsWith(".md") && !anchorsOf(read(path)).includes(anchor);
}

test.each(PAGES)("every link in %s leads to a file and a heading", (page) => {
  expect(linksOf(page).filter(isDead)).toEqual([]);
});

test("a missing file or heading counts as a dead link", () => {
  const text = "[a](gone.md) [b](protocol.md#gone) [c](#gone) [d](protocol.md#shareclaims) [e](https://example.org)";
  expect(linksOf("docs/glossary.md", text).filter(isDead)).toEqual([
    "docs/gone.md",
    "docs/protocol.md#gone",
    "docs/glossary.md#gone",
  ]);
});

test("the README links to every page", () => {
  const linked = linksOf("README.md").map((link) => link.split("#")[0]);
  expect(PAGES.filter((page) => page !== "README.md" && !linked.includes(page))).toEqual([]);
});

test("every page that the code or a sample config names exists", () => {
  const files = ["src", "config", "systemd", "scripts", "docs/examples"].flatMap((folder) =>
    filesIn(folder, /\.(tsx?|mjs|yaml|conf|service)$/),
  );
  const mentions = files.flatMap((file) => read(file).match(/(?<![\w/])docs\/[\w-]+\.md(#[\w-]+)?/g) ?? []);
  expect(mentions).toContain("docs/configuration.md");
  expect(mentions.filter(isDead)).toEqual([]);
});
