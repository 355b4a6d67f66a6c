/** A moment, with the offset that it was written in. */
export interface Timestamp {
  /** Since 1970 in UTC. */
  readonly nanoseconds: bigint;
  readonly offsetMinutes: number;
}

const SECOND = 1_000_000_000n;

/**
 * Reads a time by a pattern that captures `year`, `month` and `day`, and may capture `hour`, `minute`, `second`,
 * `fraction`, `sign`, `offsetHour` and `offsetMinute`. Undefined if it does not match, or for no such day or time.
 */
export function parseTimestamp(text: string, pattern: RegExp): Timestamp | undefined {
  const groups = pattern.exec(text)?.groups;
  if (groups === undefined) return undefined;
  const field = (name: string): number => Number(groups[name] ?? 0);
  const date = new Date(0);
  date.setUTCFullYear(field("year"), field("month") - 1, field("day"));
  if (date.getUTCMonth() !== field("month") - 1) return undefined;
  if (field("hour") > 23 || field("minute") > 59 || field("second") > 59) return undefined;
  if (field("offsetHour") > 24 || field("offsetMinute") > 60) return undefined;
  const offsetMinutes = (groups.sign === "-" ? -1 : 1) * (field("offsetHour") * 60 + field("offsetMinute"));
  date.setUTCHours(field("hour"), field("minute") - offsetMinutes, field("second"));
  const fraction = BigInt((groups.fraction ?? "").slice(0, 9).padEnd(9, "0"));
  return { nanoseconds: timestampOf(date).nanoseconds + fraction, offsetMinutes };
}

export function timestampOf(date: Date): Timestamp {
  return { nanoseconds: BigInt(date.getTime()) * 1_000_000n, offsetMinutes: 0 };
}

/** A date whose UTC fields are what a clock at the timestamp's offset shows. */
export function wallClock({ nanoseconds, offsetMinutes }: Timestamp): Date {
  const seconds = nanoseconds / SECOND - (nanoseconds % SECOND < 0n ? 1n : 0n);
  return new Date((Number(seconds) + offsetMinutes * 60) * 1000);
}

export function twoDigits(number: number): string {
  return String(number).padStart(2, "0");
}

export function offsetText(minutes: number, separator: string): string {
  const size = Math.abs(minutes);
  return `${minutes < 0 ? "-" : "+"}${twoDigits(Math.floor(size / 60))}${separator}${twoDigits(size % 60)}`;
}

export function zoneText(minutes: number): string {
  return minutes === 0 ? "Z" : offsetText(minutes, ":");
}

/** RFC 3339, to the second. */
export function timestampText(timestamp: Timestamp): string {
  const clock = wallClock(timestamp);
  const year = clock.getUTCFullYear();
  const afterYear = clock.toISOString().slice(-"-MM-DDThh:mm:ss.000Z".length, -".000Z".length);
  return `${year < 0 ? "-" : ""}${String(Math.abs(year)).padStart(4, "0")}${afterYear}${zoneText(timestamp.offsetMinutes)}`;
}

const UNITS: ReadonlyMap<string, number> = new Map([
  ["ns", 1],
  ["us", 1e3],
  ["\u00b5s", 1e3],
  ["\u03bcs", 1e3],
  ["ms", 1e6],
  ["s", 1e9],
  ["m", 60e9],
  ["h", 3600e9],
]);

const DURATION_TERM = /(?=.)(\d*)(?:\.(\d*))?([^\d.]*)/gsy;

/** Go takes as many digits as fit in 63 bits, and goes on in doubles. */
function fractionOfUnit(fraction: string, unit: number): bigint {
  let digits = /^0*\d{0,19}/.exec(fraction)?.[0] ?? "";
  if (BigInt(digits) > 2n ** 63n) digits = digits.slice(0, -1);
  return BigInt(Math.trunc(Number(digits) * (unit / Number(`1e${digits.length}`))));
}

/** Reads `1h30m` or `-0.5s`, in nanoseconds. Undefined for other text, or past about 292 years. */
export function parseDuration(text: string): bigint | undefined {
  const terms = text.replace(/^[+-]/, "");
  if (terms === "0") return 0n;
  if (terms === "") return undefined;
  let total = 0n;
  for (const [, whole = "", fraction = "", unitName = ""] of terms.matchAll(DURATION_TERM)) {
    const unit = UNITS.get(unitName);
    if (unit === undefined || whole + fraction === "") return undefined;
    total += BigInt(whole) * BigInt(unit) + fractionOfUnit(fraction, unit);
  }
  const signed = text.startsWith("-") ? -total : total;
  return BigInt.asIntN(64, signed) === signed ? signed : undefined;
}
