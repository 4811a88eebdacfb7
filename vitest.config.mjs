import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { defineConfig } from "vitest/config";

const OUTSIDE_WORLD = /^(node:(child_process|dgram|https?|net|tls|timers\/promises)|mqtt|ws|playwright-core)$/;

/** Whether a test, or a helper that it imports, starts a program, opens a socket or waits in real time. */
function usesOutsideWorld(path, seen = new Set()) {
  if (seen.has(path) || path.startsWith("src")) return false;
  seen.add(path);
  return [...readFileSync(path, "utf8").matchAll(/(?:^import|^\}).* from "(.+)";$/gm)].some(([, name]) => {
    if (!name.startsWith(".")) return OUTSIDE_WORLD.test(name);
    const helper = join(dirname(path), name).replace(/\.js$/, ".ts");
    return existsSync(helper) && usesOutsideWorld(helper, seen);
  });
}

export const pure = readdirSync("test", { recursive: true })
  .map((name) => join("test", name))
  .filter((path) => path.endsWith(".test.ts") && !usesOutsideWorld(path));
/** Each of these flies whole stations for hours, which takes longer than all the other pure tests together. */
const simulations = pure.filter((path) => path.startsWith(join("test", "sim")));

export default defineConfig({
  test: {
    // These only end a hang: speed is measured in bench/, never in a test.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    projects: [
      // Pure tests leave nothing behind, so they can share a worker and load each module once.
      { extends: true, test: { name: "pure", include: pure, exclude: simulations, isolate: false } },
      { extends: true, test: { name: "simulations", include: simulations, isolate: false } },
      { extends: true, test: { name: "real", include: ["test/**/*.test.ts"], exclude: pure } },
    ],
  },
});
