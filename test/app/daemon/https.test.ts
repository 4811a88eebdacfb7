import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:https";
import { describe, expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { expiryProblem, readCertificate } from "../../../src/io/http/certificate.js";
import { newAuthority, OPENSSL } from "../../support/certificates.js";
import { startDaemon, writeConfig } from "../../support/daemon.js";
import { freePort, runCli } from "../../support/programs.js";

const withEnv = (variables) => ({ env: { ...process.env, ...variables } });

describe.skipIf(!OPENSSL)("HTTPS", () => {
  test("serves the commands and the console's WebSocket, and nothing in the clear", async () => {
    const authority = newAuthority();
    const port = await freePort();
    const daemon = await startDaemon({ http: { port, tls: authority.issue("pier.example") } });
    const url = `https://127.0.0.1:${port}`;
    expect(daemon.httpUrl).toBe(`${url}/`);
    expect((await runCli(["recall", "--config", daemon.configPath])).code).toBe(0);
    const token = { PLUMEWATCH_TOKEN: daemon.token() };
    const trusting = withEnv({ ...token, NODE_EXTRA_CA_CERTS: authority.ca });
    expect((await runCli(["status", "--url", url], trusting)).stdout).toMatch(/Launches +paused/);
    expect(await runCli(["resume", "--url", url], withEnv(token))).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("is not trusted"),
    });
    await expect(fetch(`http://127.0.0.1:${port}/healthz`)).rejects.toThrow();

    const open = (headers) => {
      const options = { ca: readFileSync(authority.ca), headers, servername: "", checkServerIdentity: () => undefined };
      const socket = new WebSocket(`wss://127.0.0.1:${port}/page/live`, ["plumewatch"], options as object);
      onTestFinished(() => socket.terminate());
      return once(socket, "message").then(
        ([frame]) => JSON.parse(frame).changed.station,
        ({ message }) => message,
      );
    };
    const authorization = `Bearer ${daemon.token()}`;
    expect(await open({ origin: url })).toBe("test");
    expect(await open({ origin: `http://127.0.0.1:${port}` })).toContain("403");
    expect(await open({ authorization, host: "pier.example", origin: "https://pier.example" })).toBe("test");
    expect(await open({ authorization, host: "other.example" })).toContain("403");
  });

  test("a command gives the token to no other certificate, even one of the same authority", async () => {
    const authority = newAuthority();
    const other = authority.issue("other");
    const requests = [];
    const server = createServer({ cert: readFileSync(other.cert), key: readFileSync(other.key) }, (request, response) =>
      response.end(String(requests.push(request.url))),
    );
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    const { configPath } = await writeConfig({ http: { port: server.address().port, tls: authority.issue("pier") } });
    const answer = await runCli(["pause", "--config", configPath], withEnv({ PLUMEWATCH_TOKEN: "x".repeat(20) }));
    expect([answer.code, answer.stderr, requests]).toEqual([2, expect.stringContaining("is not trusted"), []]);
  });

  test("a key that doesn't match is refused, and an expiry is warned of", async () => {
    const authority = newAuthority();
    const [tls, other] = [authority.issue("pier"), authority.issue("other")];
    const { configPath } = await writeConfig({ http: { port: await freePort(), tls: { ...tls, key: other.key } } });
    for (const args of [["run"], ["check", "--offline"]]) {
      const { code, stdout, stderr } = await runCli([...args, "--config", configPath]);
      expect([code, stdout + stderr]).toEqual([2, expect.stringContaining("http.tls")]);
    }
    const certificate = readCertificate({ tls });
    const daysLeft = (days) => expiryProblem(certificate, Date.parse(certificate.leaf.validTo) - days * 86_400_000);
    expect([15, 13, -1].map(daysLeft)).toEqual([
      null,
      expect.stringMatching(/expires/),
      expect.stringMatching(/expired/),
    ]);
  });
});

test("a recall reaches the running station while its config is being changed", async () => {
  const daemon = await startDaemon();
  const http = { port: await freePort(), token: { env: "NOT_YET_SET" } };
  writeFileSync(daemon.configPath, JSON.stringify({ ...daemon.config, http, drones: [{ id: "half done" }] }));
  expect(await runCli(["recall", "--config", daemon.configPath])).toMatchObject({ code: 0, stderr: "" });
});
