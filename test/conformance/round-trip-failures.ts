/** The tests that pass as generated, but not after PCL → HCL → PCL → HCL, each with the reason. */
export const ROUND_TRIP_FAILURES = new Map<string, string>([]);
