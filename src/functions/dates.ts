import { countValue, stringValue, unknownValue } from "../values/build.ts";
import { NUMBER, STRING } from "../values/type.ts";
import { define, type Functions, stringParameter, textFunction } from "./define.ts";
import { FunctionError, QuotingError } from "./function.ts";
import {
  offsetText,
  parseDuration,
  parseTimestamp,
  type Timestamp,
  timestampOf,
  timestampText,
  twoDigits,
  wallClock,
  zoneText,
} from "./text/time.ts";

const STRICT =
  /^(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)T(?<hour>\d\d):(?<minute>\d\d):(?<second>\d\d)(?:\.(?<fraction>\d+))?(?:Z|(?<sign>[+-])(?<offsetHour>[01]\d|2[0-3]):(?<offsetMinute>[0-5]\d))$/;

/** `timecmp` also takes an hour of one digit, a decimal comma and an offset of 24 hours. */
const LENIENT =
  /^(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)T(?<hour>\d\d?):(?<minute>\d\d):(?<second>\d\d)(?:[.,](?<fraction>\d+))?(?:Z|(?<sign>[+-])(?<offsetHour>\d\d):(?<offsetMinute>\d\d))$/;

export const dateFunctions: Functions = {
  formatdate: textFunction(
    "Writes an RFC 3339 timestamp in another format, such as `DD MMM YYYY hh:mm ZZZ`.",
    ["format", "time"],
    (format, time) => formatDate(format, readTimestamp(time, STRICT, 1)),
  ),

  plantimestamp: define({
    description:
      "The time at which this run started, or the preview that saved its plan, in UTC. It is known in a preview.",
    parameters: [],
    returns: STRING,
    body: (_, { startedAt }) => stringValue(timestampText(timestampOf(startedAt))),
  }),

  timeadd: {
    ...textFunction(
      "Adds a duration such as `1h30m` or `-10s` to a timestamp.",
      ["timestamp", "duration"],
      addDuration,
    ),
    neverNull: false,
  },

  timecmp: define({
    description: "-1, 0 or 1, as the first timestamp is before, at or after the second.",
    parameters: [stringParameter("timestamp_a"), stringParameter("timestamp_b")],
    returns: NUMBER,
    body([a, b]) {
      const gap = readTimestamp(a.value, LENIENT, 0).nanoseconds - readTimestamp(b.value, LENIENT, 1).nanoseconds;
      return countValue(Math.sign(Number(gap)));
    },
  }),

  timestamp: define({
    description: "The current time, in UTC. It is unknown in a preview.",
    parameters: [],
    returns: STRING,
    body: (_, { preview }) => (preview ? unknownValue(STRING) : stringValue(timestampText(timestampOf(new Date())))),
  }),
};

function readTimestamp(text: string, pattern: RegExp, position: number): Timestamp {
  const timestamp = parseTimestamp(text, pattern);
  if (timestamp !== undefined) return timestamp;
  const problem = pattern.test(text) ? "names no real day or time" : "is not a timestamp like 2024-01-31T09:30:00Z";
  throw new QuotingError(text, (quoted) => `${quoted} ${problem}.`, position);
}

function addDuration(time: string, text: string): string {
  const { nanoseconds, offsetMinutes } = readTimestamp(time, STRICT, 0);
  const duration = parseDuration(text);
  if (duration !== undefined) return timestampText({ nanoseconds: nanoseconds + duration, offsetMinutes });
  const advice = "The units are h, m, s, ms, us and ns, and the total must be under 292 years.";
  throw new QuotingError(text, (quoted) => `${quoted} is not a duration like 1h30m. ${advice}`, 1);
}

const MONTHS = "January February March April May June July August September October November December".split(" ");
const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

/** Two quotes, quoted text with or without its end, or a run of one letter. */
const DATE_PART = /''|'((?:[^']|'')*)(')?|([A-Za-z])\3*/g;

function formatDate(format: string, timestamp: Timestamp): string {
  const fields = dateFields(wallClock(timestamp), timestamp.offsetMinutes);
  return format.replace(DATE_PART, (part, quoted: string | undefined, closed: string | undefined) => {
    if (part === "''") return "'";
    if (quoted !== undefined) {
      if (closed === undefined && !quoted.endsWith("'")) throw new FunctionError("A quote is never closed.", 0);
      return quoted.replaceAll("''", "'");
    }
    const field = fields.get(part);
    if (field !== undefined) return field;
    const advice = `Use ${[...fields.keys()].join(", ")}, and put other letters in single quotes.`;
    throw new QuotingError(part, (verb) => `${verb} is not part of a date format. ${advice}`, 0);
  });
}

function dateFields(clock: Date, offset: number): ReadonlyMap<string, string> {
  const month = MONTHS[clock.getUTCMonth()] as string;
  const weekday = WEEKDAYS[clock.getUTCDay()] as string;
  const hour = clock.getUTCHours();
  const numeric = (letter: string, number: number): [string, string][] => [
    [letter, String(number)],
    [letter + letter, twoDigits(number)],
  ];
  return new Map([
    ["YY", twoDigits(clock.getUTCFullYear() % 100)],
    ["YYYY", String(clock.getUTCFullYear()).padStart(4, "0")],
    ...numeric("M", clock.getUTCMonth() + 1),
    ["MMM", month.slice(0, 3)],
    ["MMMM", month],
    ...numeric("D", clock.getUTCDate()),
    ["EEE", weekday.slice(0, 3)],
    ["EEEE", weekday],
    ...numeric("h", hour),
    ...numeric("H", hour % 12 || 12),
    ["AA", hour < 12 ? "AM" : "PM"],
    ["aa", hour < 12 ? "am" : "pm"],
    ...numeric("m", clock.getUTCMinutes()),
    ...numeric("s", clock.getUTCSeconds()),
    ["Z", zoneText(offset)],
    ["ZZZ", offset === 0 ? "UTC" : offsetText(offset, "")],
    ["ZZZZ", offsetText(offset, "")],
    ["ZZZZZ", offsetText(offset, ":")],
  ]);
}
