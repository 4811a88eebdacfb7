import type { JSX } from "preact";
import { useCallback, useEffect, useState } from "preact/hooks";
import type { PageSetup } from "../io/http/page-types.js";
import { findToken, getJson, keepToken } from "./api.js";
import { LivePage } from "./live-page.js";
import { servedRecording } from "./player.js";
import { ReplayPage } from "./replay-page.js";
import { Placeholder } from "./top-bar.js";
import { TokenForm } from "./unlock.js";

const RETRY_MS = 2000;

/** Asks the server what it is and what this browser may do, and shows the page that fits. */
export function ServedPage(): JSX.Element {
  const [setup, setSetup] = useState<PageSetup>();
  const [coastline, setCoastline] = useState<object | null>(null);
  const refresh = useCallback(async (): Promise<PageSetup | undefined> => {
    const fresh = await getJson<PageSetup>("page/setup").catch(() => undefined);
    if (fresh) setSetup(fresh);
    return fresh;
  }, []);
  const changeToken = async (token: string | null): Promise<boolean> => {
    keepToken(token);
    return (await refresh())?.access === "command";
  };

  useEffect(() => {
    const start = async (): Promise<void> => {
      findToken();
      if (!(await refresh())) setTimeout(start, RETRY_MS);
    };
    addEventListener("hashchange", start);
    void start();
  }, [refresh]);

  const mayView = setup !== undefined && setup.access !== "public";
  useEffect(() => {
    if (mayView) getJson<object | null>("page/coastline").then(setCoastline, () => setCoastline(null));
  }, [mayView]);

  if (!setup) return <Placeholder>Connecting to the station…</Placeholder>;
  if (!mayView) {
    return (
      <Placeholder>
        <TokenForm purpose="Viewing this station needs its token." onToken={changeToken} />
      </Placeholder>
    );
  }
  const backdrop = { tiles: setup.tiles, coastline };
  if (setup.mode === "replay") return <ReplayPage source={servedRecording} backdrop={backdrop} />;
  return <LivePage backdrop={backdrop} unlocked={setup.access === "command"} onToken={changeToken} onDoubt={refresh} />;
}
