import type { JSX } from "preact";
import { counted, formatCount } from "../../foundation/common/text.js";
import { DAY_MS } from "../../foundation/common/time.js";
import type { HistoryFigures } from "../../station/contract/history-types.js";
import { day } from "../format.js";
import { queryOf, useAnswer } from "./use-answer.js";

const USUAL_DAYS = 30;
const CHART_HEIGHT = 40;

function Bars({ days, from, to }: Pick<HistoryFigures, "days"> & { from: string; to: string }): JSX.Element {
  const indexOf = (each: string): number => (Date.parse(each) - Date.parse(from)) / DAY_MS;
  const most = Math.max(1, ...days.map(({ ships }) => ships));
  const bar = (each: string, count: number, kind: string): JSX.Element => {
    const height = (CHART_HEIGHT * count) / most;
    return <rect class={kind} x={indexOf(each) + 0.1} width={0.8} y={CHART_HEIGHT - height} height={height} />;
  };
  return (
    <figure class="day-bars">
      <figcaption class="quiet">Ships each day, up to {most}, with the suspects in red</figcaption>
      <svg
        viewBox={`0 0 ${indexOf(to) + 1} ${CHART_HEIGHT}`}
        preserveAspectRatio="none"
        role="img"
        aria-label="Ships each day"
      >
        {days.map((each) => (
          <g key={each.day}>
            <title>{`${each.day}: ${counted(each.ships, "ship")}, ${each.suspectShips} suspect, ${(each.flightS / 3600).toFixed(1)} h flown`}</title>
            {bar(each.day, each.ships, "waiting")}
            {bar(each.day, each.suspectShips, "suspect")}
          </g>
        ))}
      </svg>
      <p class="quiet">
        <span>{from}</span>
        <span>{to}</span>
      </p>
    </figure>
  );
}

/** The station's work over the days that are searched, or else over the last thirty. */
export function DayFigures(props: { from: string; to: string; today: string; version: string }): JSX.Element {
  const to = props.to || [props.from, props.today].sort()[1];
  const from = props.from || day(Date.parse(to) - (USUAL_DAYS - 1) * DAY_MS);
  const { value, error, isCurrent } = useAnswer<HistoryFigures>(
    `api/v1/figures?${queryOf({ from, to })}`,
    props.version,
  );
  const { days = [], total } = (isCurrent && value) || {};
  return (
    <section class="day-figures" aria-labelledby="figures-title">
      <h2 id="figures-title">
        All ships{" "}
        <span class="quiet">{props.from || props.to ? `${from} to ${to}` : `in the last ${USUAL_DAYS} days`}</span>
      </h2>
      {days.length === 0 && <p class="quiet">{isCurrent ? (error ?? "Nothing was flown or sampled.") : "Counting…"}</p>}
      {total && days.length > 0 && (
        <>
          <dl>
            <div>
              <dt>Ships a day</dt>
              <dd>{(total.ships / days.length).toFixed(1)}</dd>
              <dd class="quiet">
                {formatCount(total.ships)} in {counted(days.length, "day")}
              </dd>
            </div>
            <div>
              <dt>Suspect</dt>
              <dd>{total.ships > 0 ? `${((100 * total.suspectShips) / total.ships).toFixed(1)} %` : "None"}</dd>
              <dd class="quiet">{counted(total.suspectShips, "ship")}</dd>
            </div>
            <div>
              <dt>Flight hours</dt>
              <dd>{(total.flightS / 3600).toFixed(1)}</dd>
              <dd class="quiet">{counted(total.sorties, "sortie")}</dd>
            </div>
          </dl>
          <Bars days={days} from={from} to={to} />
          {total.simulatedShips > 0 && (
            <p>
              <span class="tag warn">
                Simulated: {formatCount(total.simulatedShips)} of {counted(total.ships, "ship")}
              </span>
            </p>
          )}
        </>
      )}
    </section>
  );
}
