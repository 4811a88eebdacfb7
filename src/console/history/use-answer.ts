import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../../foundation/common/input-error.js";
import type { InspectionKey } from "../../station/contract/records.js";
import { get, getJson } from "../api.js";

/** Empty values are left out. */
export function queryOf(values: Record<string, string | number | undefined>): string {
  const given = Object.entries(values).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return new URLSearchParams(given).toString();
}

export function keyQuery({ resultId, drone, orderId, mmsi }: InspectionKey): string {
  return queryOf({ resultId, drone, orderId, mmsi });
}

/** The station's answer at `path`, asked for again when `version` changes. The last one stays while the next is awaited. */
export function useAnswer<Value>(
  path: string,
  version?: unknown,
): { value?: Value; error?: string; isCurrent: boolean } {
  const [answer, setAnswer] = useState<{ path: string; value?: Value; error?: string }>();
  useEffect(() => {
    let isWanted = true;
    getJson<Value>(path).then(
      (value) => isWanted && setAnswer({ path, value }),
      (error) => isWanted && setAnswer({ path, error: messageOf(error) }),
    );
    return () => {
      isWanted = false;
    };
  }, [path, version]);
  return { ...answer, isCurrent: answer?.path === path };
}

/** Saves files that need the token, which a plain link can't carry. */
export function useDownload(): { download(path: string, name: string): void; isBusy: boolean; error?: string } {
  const [state, setState] = useState<{ isBusy: boolean; error?: string }>({ isBusy: false });
  const save = async (path: string, name: string): Promise<void> => {
    const href = URL.createObjectURL(await (await get(path)).blob());
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  const download = (path: string, name: string): void => {
    setState({ isBusy: true });
    save(path, name).then(
      () => setState({ isBusy: false }),
      (error) => setState({ isBusy: false, error: `Nothing was saved: ${messageOf(error)}` }),
    );
  };
  return { download, ...state };
}
