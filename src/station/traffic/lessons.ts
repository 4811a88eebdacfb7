/** What a station learns of its water. Each can be switched off, to see what it is worth. */
export const LESSONS = ["lanes", "reception", "arrivals"] as const;
export type Lesson = (typeof LESSONS)[number];
