export interface Table {
  /** Its file's name, without the ending. */
  name: string;
  title: string;
  columns: string[];
  rows: (string | number)[][];
}

export interface Plot {
  name: string;
  svg: string;
}

/** What one section of the paper's experiments gives. */
export interface Findings {
  tables: Table[];
  plots: Plot[];
}

export function mean(sample: readonly number[]): number {
  return sample.reduce((sum, value) => sum + value, 0) / sample.length;
}

export function rounded(value: number, digits = 0): number {
  return +value.toFixed(digits) + 0;
}

/** The mean and its standard error, as two cells of a table. */
export function meanAndError(sample: readonly number[], digits = 0): [number, number] {
  const centre = mean(sample);
  const errorSquared = mean(sample.map((value) => (value - centre) ** 2)) / (sample.length - 1);
  return [rounded(centre, digits), rounded(Math.sqrt(errorSquared), digits)];
}

/** How many per cent each of `sample` lies above its partner in `reference`. */
export function percentAbove(sample: readonly number[], reference: readonly number[]): number[] {
  return sample.map((value, index) => 100 * (value / reference[index] - 1));
}
