// Compares the calls that terraform-provider-scripted logged during one step, under two clients.
import type { Json } from "../project.ts";

/** A line of calls.jsonl. The calls about a resource have its `type` and `label`. */
export interface Call extends Record<string, Json> {
  call: string;
}

export interface Difference {
  label: string;
  type: string;
  problem: string;
  /** Either is missing when there is no call to set beside the other. */
  expected?: Call;
  actual?: Call;
}

const APPLY = "ApplyResourceChange";
const PLAN = "PlanResourceChange";
const READ = "ReadResource";
const UPGRADE = "UpgradeResourceState";
const VALIDATE = "ValidateResourceConfig";

/** The provider writes keys and sets in order, so equal values have equal text. */
const text = (value: Json) => JSON.stringify(value);
const only = (calls: Call[], name: string) => calls.filter(({ call }) => call === name);
const hasUnknown = (value: Json) => text(value).includes('{"$unknown":true}');
/** To warn of a rename, we ask whether one block's arguments would fit the object of another. */
const isFitting = ({ call, prior, config }: Call) => call === PLAN && prior && config && prior.label !== config.label;

/** The first difference of each resource. `ignoresChanges` says whether a label has `ignore_changes`. */
export function differences(expected: Call[], actual: Call[], ignoresChanges: (label: string) => boolean) {
  const types = new Map([...expected, ...actual].filter(({ label }) => label).map(({ label, type }) => [label, type]));
  return [...types].sort().flatMap(([label, type]): Difference[] => {
    const [wanted, got] = [expected, actual].map((calls) =>
      calls.filter((call) => call.label === label && !isFitting(call)),
    ) as [Call[], Call[]];
    const found =
      [UPGRADE, READ, PLAN].map((name) => asSets(name, comparable(wanted), comparable(got))).find(Boolean) ??
      inOrder(APPLY, wanted, got) ??
      unvalidated(got, ignoresChanges(label));
    return found ? [{ label, type, ...found }] : [];
  });
}

/** Leaves out the calls that only one of the engines has a reason to make. */
function comparable(calls: Call[]) {
  const refreshed = only(calls, READ).filter(({ state, result }) => text(state) !== text(result));
  const isReplacedOrKept = only(calls, APPLY).length !== 1;
  const hadUnknowns = only(calls, PLAN).some(({ config }) => hasUnknown(config));
  return calls.filter(({ call, state, prior, config, private: kept }) => {
    // Terraform upgrades what a refresh found only if it goes on to apply a change. Pulumi diffs it in any case.
    if (call === UPGRADE) return !refreshed.some(({ result }) => text(result) === text(state));
    // Terraform settles on a replacement, or on no change, while values are unknown. Pulumi asks again when they are
    // known. A replacement has a second plan, of a new object with the first plan's private bytes.
    return !(call === PLAN && isReplacedOrKept && hadUnknowns && (prior || kept) && config && !hasUnknown(config));
  });
}

function asSets(name: string, expected: Call[], actual: Call[]) {
  const lacking = (calls: Call[], others: Call[]) =>
    only(calls, name).find((call) => !others.some((other) => text(other) === text(call)));
  const pair = { expected: lacking(expected, actual), actual: lacking(actual, expected) };
  return (pair.expected || pair.actual) && { problem: `the distinct ${name} calls differ`, ...pair };
}

function inOrder(name: string, expected: Call[], actual: Call[]) {
  const [wanted, got] = [only(expected, name), only(actual, name)];
  for (let position = 0; position < Math.max(wanted.length, got.length); position++) {
    const pair = { expected: wanted[position], actual: got[position] };
    if (text(pair.expected) !== text(pair.actual)) return { problem: `${name} call ${position + 1} differs`, ...pair };
  }
  return undefined;
}

/** What is validated is the configuration as written, which `ignore_changes` may then alter. */
function unvalidated(calls: Call[], ignoresChanges: boolean) {
  const actual = calls.find(({ call, prior, config }, position) => {
    if (call !== PLAN || config === null) return false;
    const validated = only(calls.slice(0, position), VALIDATE);
    return !validated.some((each) => (ignoresChanges && prior) || text(each.config) === text(config));
  });
  return actual && { problem: "a configuration was planned that had not been validated", actual };
}

/** Where two calls first part, and what each has there. */
export function firstMismatch(expected: Json, actual: Json, path = ""): string {
  const areObjects = [expected, actual].every((value) => typeof value === "object" && value !== null);
  const keys = areObjects ? Object.keys({ ...expected, ...actual }) : [];
  const key = keys.find((each) => text(expected[each]) !== text(actual[each]));
  if (key === undefined || key.startsWith("$")) return `${path}: expected ${text(expected)}, got ${text(actual)}`;
  return firstMismatch(expected[key], actual[key], path ? `${path}.${key}` : key);
}
