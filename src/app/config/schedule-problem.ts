import { validateDetailed } from "node-cron";

const EXAMPLE = 'such as "*/10 * * * * *" for every 10 seconds';
const CYCLES = [
  { unit: "seconds", length: 60 },
  { unit: "minutes", length: 60 },
  { unit: "hours", length: 24 },
];

/** What is wrong with a cron expression, if anything. */
export function scheduleProblem(expression: string): string | undefined {
  const fields = expression.trim().split(/\s+/);
  // The parser spells out a range before it checks it.
  if (expression.length > 200 || /\d{5}/.test(expression) || /\/0+\b/.test(expression)) {
    return `give a cron expression, seconds first, ${EXAMPLE}`;
  }
  for (const [index, field] of (fields.length === 5 ? ["0", ...fields] : fields).slice(0, CYCLES.length).entries()) {
    const { unit, length } = CYCLES[index];
    const step = Number(/\/(\d+)/.exec(field)?.[1]);
    if (step > length) {
      return `a step of ${step} ${unit} would fire every ${length}, as cron starts again at ${length}; use a smaller step or the next field`;
    }
  }
  const { valid, errors } = validateDetailed(expression);
  return valid ? undefined : `${errors[0]?.message}; give a cron expression, seconds first, ${EXAMPLE}`;
}
