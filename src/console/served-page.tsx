import type { JSX } from "preact";
import { useCallback, useEffect, useState } from "preact/hooks";
import type { PageSetup } from "../io/http/page-types.js";
import { currentToken, findToken, getJson, keepToken } from "./api.js";
import { LivePage } from "./live-page.js";
import { servedRecording } from "./player.js";
import { ReplayPage } from "./replay-page.js";
import { SessionContext } from "./session.js";
import { Placeholder } from "./top-bar.js";
import { TokenForm } from "./unlock.js";

const RETRY_MS = 2000;

const askSetup = (): Promise<PageSetup | undefined> => getJson<PageSetup>("page/setup").catch(() => undefined);

/** Asks the server what it is and what this browser may do, and shows the page that fits. */
export function ServedPage(): JSX.Element {
  const [setup, setSetup] = useState<PageSetup>();
  const [coastline, setCoastline] = useState<object | null>(null);
  const refresh = useCallback(async (): Promise<PageSetup | undefined> => {
    const fresh = await askSetup();
    if (fresh) setSetup(fresh);
    return fresh;
  }, []);
  /** A token that gives less than is wanted is not kept, so a slip signs nobody out. */
  const changeToken = async (token: string | null, wanted: PageSetup["access"][] = ["command"]): Promise<boolean> => {
    const before = currentToken();
    keepToken(token);
    const fresh = await askSetup();
    const isKept = token === null || (fresh !== undefined && wanted.includes(fresh.access));
    if (!isKept) keepToken(before);
    else if (fresh) setSetup(fresh);
    return isKept;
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
        <TokenForm
          purpose="Viewing this station needs its token, or your own."
          onToken={(token) => changeToken(token, ["view", "command"])}
        />
      </Placeholder>
    );
  }
  const backdrop = { tiles: setup.tiles, coastline };
  if (setup.mode === "replay") return <ReplayPage source={servedRecording} backdrop={backdrop} />;
  const { access, person } = setup;
  return (
    <SessionContext.Provider value={{ access, person, signOut: () => changeToken(null) }}>
      <LivePage backdrop={backdrop} unlocked={access === "command"} onToken={changeToken} onDoubt={refresh} />
    </SessionContext.Provider>
  );
}
