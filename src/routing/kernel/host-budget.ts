// The host keeps the budget (../search/budget.ts), since only it has a clock.

/** From 0 to 1. */
export declare function progress(): f64;
/** Counts an iteration, and gives the progress after it. */
export declare function countIteration(): f64;
export declare function isOutOfTime(): bool;
export declare function endBudget(): void;
