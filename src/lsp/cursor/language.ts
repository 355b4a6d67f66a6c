// What the language itself allows in a block, from the tables that its decoders go by.
import { DYNAMIC } from "../../config/blocks/arguments.ts";
import { CHECK } from "../../config/blocks/check.ts";
import { CONDITION } from "../../config/blocks/conditions.ts";
import { SCHEMAS as LIFECYCLES } from "../../config/blocks/lifecycle.ts";
import { MODULE_CALL } from "../../config/blocks/module-call.ts";
import { OUTPUT } from "../../config/blocks/output.ts";
import { CONNECTION, KINDS as PROVISIONERS } from "../../config/blocks/provisioner.ts";
import { IMPORT, MOVED, REMOVED } from "../../config/blocks/refactoring.ts";
import { SCHEMAS as RESOURCES } from "../../config/blocks/resource.ts";
import { SETTINGS } from "../../config/blocks/settings.ts";
import { VARIABLE } from "../../config/blocks/variable.ts";
import type { BlockSchema } from "../../config/content.ts";
import { FILE } from "../../config/definitions.ts";
import { BOOL_SHAPE, NUMBER_SHAPE, type Shape, STRING_SHAPE } from "../../schema/shape.ts";
import type { OpenBlock } from "./situation.ts";

/** By a block's type, or by `<parent>.<type>` where that decides. */
const SCHEMAS = new Map<string, BlockSchema>(
  Object.entries({
    ...RESOURCES,
    ...Object.fromEntries(Object.entries(LIFECYCLES).map(([parent, schema]) => [`${parent}.lifecycle`, schema])),
    "ephemeral.lifecycle": LIFECYCLES.data,
    variable: VARIABLE,
    output: OUTPUT,
    module: MODULE_CALL,
    provider: { attributes: ["alias", "for_each"], blocks: { pulumi: [] } },
    terraform: SETTINGS,
    ".pulumi": SETTINGS,
    "variable.pulumi": { attributes: ["name"] },
    "output.pulumi": { attributes: ["name"] },
    component: { required: ["name"], attributes: ["module"] },
    package: { attributes: ["name", "version"] },
    check: CHECK,
    moved: MOVED,
    import: IMPORT,
    removed: REMOVED,
    assert: CONDITION,
    validation: CONDITION,
    precondition: CONDITION,
    postcondition: CONDITION,
    connection: CONNECTION,
    timeouts: { attributes: ["create", "update", "delete", "read"] },
    dynamic: DYNAMIC,
  }),
);

export const PROVISIONER_TYPES = PROVISIONERS.map(({ type }) => type);

/** The blocks are those around a body, outermost first. */
export function languageSchema(blocks: readonly Pick<OpenBlock, "type" | "labels">[]): BlockSchema {
  const block = blocks.at(-1);
  if (!block) return FILE;
  const provisioner = block.type === "provisioner" && PROVISIONERS.find(({ type }) => type === block.labels[0]);
  if (provisioner) {
    const { required, optional, choices } = provisioner;
    return { required, attributes: [...optional, ...choices, "when", "on_failure"], blocks: { connection: [] } };
  }
  return SCHEMAS.get(`${blocks.at(-2)?.type ?? ""}.${block.type}`) ?? SCHEMAS.get(block.type) ?? {};
}

/** The decoders know these only to refuse or to ignore them. */
export const NOT_OFFERED: ReadonlySet<string> = new Set(["_", "action", "labels", "experiments", "language"]);

const FLAGS = [
  "sensitive",
  "ephemeral",
  "nullable",
  "const",
  "enabled",
  "destroy",
  "quiet",
  "agent",
  "refresh",
  "parallel",
];
const RESOURCE_FLAGS = ["create_before_destroy", "prevent_destroy", "protect", "retain_on_delete"];
const TEXTS = ["description", "deprecated", "error_message", "source", "version", "alias", "name", "state_key"];

export const SHAPES: ReadonlyMap<string, Shape> = new Map([
  ...[...FLAGS, ...RESOURCE_FLAGS].map((name) => [name, BOOL_SHAPE] as const),
  ...[...TEXTS, "destination"].map((name) => [name, STRING_SHAPE] as const),
  ["count", NUMBER_SHAPE],
]);

/** By `<block>.<argument>`, the bare words that an argument takes. */
export const KEYWORDS: ReadonlyMap<string, readonly string[]> = new Map<string, readonly string[]>([
  ["run.command", ["plan", "apply"]],
  ["plan_options.mode", ["normal", "refresh-only"]],
  ...["mock_provider", "mock_resource", "mock_data", "override_resource", "override_data", "override_module"].map(
    (block) => [`${block}.override_during`, ["plan", "apply"]] as const,
  ),
  ["provisioner.when", ["create", "destroy"]],
  ["provisioner.on_failure", ["fail", "continue"]],
]);

export const DESCRIPTIONS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    resource: "Something that a provider creates, updates and deletes.",
    data: "Something that a provider only reads.",
    variable: "An input of this module.",
    locals: "Names for values inside this module.",
    output: "A value that this module gives to its caller or its stack.",
    module: "A call of another module.",
    moved: "Says that a resource or module has a new address, so that it is not replaced.",
    import: "Takes an object that exists into the stack.",
    removed: "Says what becomes of a resource or module that is no longer declared.",
    check: "Assertions that only warn.",
    count: "How many instances to make. Each has `count.index`.",
    for_each: "A map or a set with one element for each instance.",
    depends_on: "What must be there first, though no value of it is used.",
    lifecycle: "Conditions, and rules for replacing and deleting.",
    dynamic: "Makes one nested block for each element of a collection.",
    create_before_destroy: "Creates a replacement before it deletes the old object.",
    prevent_destroy: "Makes deleting it an error.",
    ignore_changes: "The arguments whose changes cause no update.",
    replace_triggered_by: "Replaces it when one of these changes.",
    sensitive: "Keeps the value out of what is printed, and encrypts it in state.",
    parent: "The resource or component that it belongs to.",
    protect: "Has the engine refuse to delete it.",
    retain_on_delete: "Leaves the real object alone when the stack drops it.",
    deleted_with: "A resource whose deletion deletes this one too.",
    aliases: "The names that it had before.",
    replace_with: "Replaces it whenever one of these resources is replaced.",
    replacement_trigger: "Replaces it when this value changes.",
    replace_on_changes: "The arguments whose changes replace it.",
    hide_diffs: "The arguments whose changes a preview does not spell out.",
    additional_secret_outputs: "More attributes to encrypt in state.",
    import_id: "The ID of an object to take over, in the place of creating one.",
  }),
);
