import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { readSecret, resolveSecret } from "../../../src/io/options/secret.js";
import { scratchFolder } from "../../support/programs.js";

test("a secret comes from the environment, or from a file less its mark and line end", () => {
  vi.stubEnv("PLUMEWATCH_TEST_SECRET", "open sesame");
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(readSecret({ env: "PLUMEWATCH_TEST_SECRET" }, "mqtt.password")).toBe("open sesame");
  const folder = scratchFolder();
  writeFileSync(join(folder, "key"), "\uFEFF open sesame \r\n");
  expect(readSecret(resolveSecret({ file: "key" }, folder), "mqtt.password")).toBe(" open sesame ");
});

test("a missing or empty secret is refused, naming its place and the cure", () => {
  const file = join(scratchFolder(), "key");
  expect(() => readSecret({ env: "PLUMEWATCH_UNSET" }, "mqtt.password")).toThrow(/^mqtt.password: set the environment/);
  expect(() => readSecret({ file }, "mqtt.password")).toThrow(/^mqtt.password: cannot read .*no such file/);
  writeFileSync(file, "\n");
  expect(() => readSecret({ file }, "mqtt.password")).toThrow(/is empty/);
});
