import { createTask, type ScheduledTask } from "node-cron";

/**
 * A node-cron schedule that the station's own tick asks. A started task would keep its own timer, which after a
 * clock step waits out the hours that were set back, or walks through every run in the years that were skipped.
 */
export class Timetable {
  private readonly task: ScheduledTask;
  private dueMs = 0;

  constructor(expression: string) {
    this.task = createTask(expression, () => {});
  }

  /** True once for each run that has come due, however late, and once at the start and after `reset`. */
  isDue(nowMs: number): boolean {
    if (nowMs < this.dueMs) return false;
    this.dueMs = this.task.getNextRuns(1)[0].getTime();
    return true;
  }

  reset(): void {
    this.dueMs = 0;
  }
}
