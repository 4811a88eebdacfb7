import { useEffect, useState } from "preact/hooks";
import type { InspectionKey } from "../station/contract/records.js";

/** What the live page shows: the map, or the history with a ship to look for or a sheet open. */
export type Place = { view: "map" } | { view: "history"; ship?: string; sheet?: InspectionKey };

const placeNow = (): Place => history.state?.place ?? { view: "map" };

/** Kept in the browser's history, so that Back doesn't leave the console and a reload stays where it was. */
export function usePlace(): [Place, (place: Place) => void] {
  const [place, setPlace] = useState(placeNow);
  useEffect(() => {
    const follow = (): void => setPlace(placeNow());
    addEventListener("popstate", follow);
    return () => removeEventListener("popstate", follow);
  }, []);
  const go = (next: Place): void => {
    if (JSON.stringify(next) === JSON.stringify(place)) return;
    history.pushState({ place: next }, "");
    setPlace(next);
    scrollTo(0, 0);
  };
  return [place, go];
}
