/** On drawn zones. The console reads these too, so this file brings no schema with it. */
export const ZONE_LIMITS = { zones: 20, corners: 40, leastRadiusM: 10, mostRadiusM: 100_000 } as const;
