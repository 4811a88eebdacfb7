import { numberIn } from "./cell-values.js";
import { spacedWords } from "./column-names.js";

/** The first that matches gives the AIS code, so "pilot tender" is a pilot and "ro-ro/passenger" a passenger ship. */
const SHIP_TYPES: [RegExp, number][] = [
  [/not ?(available|party|specified)|unspecified|^no /, 0],
  [/pilot/, 50],
  [/\bsar\b|rescue|lifeboat/, 51],
  [/law ?enf|police|patrol|coast ?guard|customs/, 55],
  [/military|naval|navy|warship/, 35],
  [/medical|hospital/, 58],
  [/anti ?poll|pollution|oil recovery/, 54],
  [/towing.*(long|wide|large|exceeds|200)/, 32],
  [/\btug|pusher/, 52],
  [/\btow(ing|boat)?\b|tank barge/, 31],
  [/dredg/, 33],
  [/\bdiv(e|ing)\b/, 34],
  [/fish|trawl|seiner/, 30],
  [/sail/, 36],
  [/pleasure|yacht|recreation|leisure/, 37],
  [/\bwig\b|wing in gr/, 20],
  [/\bhsc\b|high ?speed|hovercraft|hydrofoil/, 40],
  [/passenger|ferry|cruise|ro ?pax/, 60],
  [/tank|\b(lng|lpg|vlcc|gas|crude|chemical|bunker)/, 80],
  [/cargo|bulk|container|carrier|freight|reefer|\bro ?ro\b|vehicle|heavy ?l|multi ?purpose/, 70],
  [/tender/, 53],
  [/other|offshore|supply|research|survey|ice ?break|cable|crew|work|special|service|utility|drill|barge|crane/, 90],
  [/reserved|spare|local vessel/, 0],
];

/** The US Coast Guard's codes from 1001 on, which MarineCadastre used until 2017, by the groups that it puts them in. */
const FIRST_US_CODE = 1001;
const US_CODES = [30, 30, 70, 70, 90, 90, 90, 90, 90, 90, 90, 60, 60, 60, 60, 70, 80, 90, 37, 90, 35, 90, 31, 80, 31];

const NAV_STATUSES: [RegExp, number][] = [
  [/anchor/, 1],
  [/command/, 2],
  [/restricted/, 3],
  [/constrained/, 4],
  [/moored/, 5],
  [/aground/, 6],
  [/fishing/, 7],
  [/sailing/, 8],
  [/under ?way/, 0],
];

/** From a number, or words, or both, as in "70 - Cargo". */
function codeIn(cell: string, codes: [RegExp, number][]): number {
  const code = numberIn(/^(\d+) ?[-:=( ] ?[a-z]|[a-z] ?\((\d+)\)$/i.exec(cell)?.slice(1).join("") ?? cell);
  if (!Number.isNaN(code)) return code;
  const words = spacedWords(cell);
  return codes.find(([pattern]) => pattern.test(words))?.[1] ?? Number.NaN;
}

/** The AIS code: 0 for a type that is not given, and NaN for words that are not understood. */
export function shipTypeIn(cell: string): number {
  const code = codeIn(cell, SHIP_TYPES);
  return US_CODES[code - FIRST_US_CODE] ?? code;
}

export function navStatusIn(cell: string): number {
  return codeIn(cell, NAV_STATUSES);
}

/** From a column that says what kind of station sent the row. */
export function senderIn(cell: string): "A" | "B" | "other" | null {
  const words = cell.toLowerCase().replace(/[^a-z]/g, "");
  if (/basestation|aton|aidtonav|airborne|aircraft|transponder|overboard|beacon|sart|pirb/.test(words)) return "other";
  const letter = words.replace(/^(ais)?(class)?/, "").toUpperCase();
  return letter === "A" || letter === "B" ? letter : null;
}
