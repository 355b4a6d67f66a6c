import { OPTIONS_BY_CATEGORY } from "../../check/option-names.ts";
import type { BlockSchema } from "../../config/content.ts";
import type { Module } from "../../config/model.ts";
import { blockFormOf, propertyOfBlock } from "../../schema/blocks.ts";
import { isRequired } from "../../schema/problems.ts";
import type { ObjectShape, Property, Shape } from "../../schema/shape.ts";
import type { Body as TerraformBody } from "../../terraform/schema.ts";
import { MOCKED_MODES, testSchema } from "../workspace/test-files.ts";
import type { FileView } from "../workspace/view.ts";
import { DESCRIPTIONS, languageSchema, NOT_OFFERED, SHAPES } from "./language.ts";
import type { OpenBlock } from "./situation.ts";
import { isMode, packageOf, shapeOfConstraint, typeOfBlock } from "./types.ts";

/** An argument or a nested block that a body may have. */
export interface Member {
  readonly name: string;
  /** Present for a block: what each of its labels stands for. */
  readonly labels?: readonly string[];
  readonly shape?: Shape;
  readonly required?: boolean;
  readonly description?: string;
  readonly deprecated?: string;
  readonly secret?: boolean;
  /** It is the language's, and not a provider's or a module's. */
  readonly isBuiltIn?: boolean;
}

type Header = Pick<OpenBlock, "type" | "labels">;

interface Arguments {
  readonly shape: ObjectShape;
  /** Where there is one, it tells a block from an attribute that holds objects. */
  readonly terraform?: TerraformBody;
}

/** What the body inside these blocks may have. */
export async function membersOf(view: FileView, blocks: readonly Header[]): Promise<Member[]> {
  if (view.kind === "tfvars") return blocks.length === 0 ? variablesOf(view.node.loaded.module) : [];
  if (view.kind === "test" && blocks[0]?.type !== "provider") return membersInTest(view, blocks);
  const [owner, ...nested] = blocks[0]?.type === "check" && blocks.length > 1 ? blocks.slice(1) : blocks;
  const builtIn = builtInMembers(languageSchema(blocks));
  if (!owner) return builtIn;
  if (nested.length === 1 && nested[0]?.type === "pulumi") return [...builtIn, ...(await optionsOf(view, owner))];
  if (owner.type === "module" && nested.length === 0) {
    const called = view.node.children.get(owner.labels[0] ?? "");
    return [...(called ? variablesOf(called.loaded.module) : []), ...builtIn];
  }
  const inner = nestedArguments(await argumentsOf(view, owner), nested);
  if (!inner || nested.at(-1)?.type === "dynamic") return builtIn;
  // A Pulumi package may take a provider's settings from the environment, whatever its schema says.
  const mayRequire = owner.type !== "provider" || nested.length > 0;
  const own = Array.from(inner.shape.properties.values(), (property) => ({
    ...memberOf(property),
    required: mayRequire && isRequired(property) && !property.defaultVariables,
    labels: labelsOf(property, inner),
  }));
  const dynamic = builtInMembers({ blocks: own.some(({ labels }) => labels) ? { dynamic: ["name"] } : {} });
  const others = nested.length === 0 ? builtIn.filter(({ name }) => !inner.shape.properties.has(name)) : [];
  return [...own, ...others, ...dynamic];
}

async function membersInTest(view: FileView, blocks: readonly Header[]): Promise<Member[]> {
  const block = blocks.at(-1);
  if (block?.type === "variables")
    return variablesOf(view.node.loaded.module).map((each) => ({ ...each, required: false }));
  const mode = MOCKED_MODES.get(block?.type ?? "");
  const mocked = block && mode && (await typeOfBlock(view, { ...block, type: mode }));
  const members = builtInMembers(testSchema(block?.type));
  return members.map((each) => (mocked && each.name === "defaults" ? { ...each, shape: mocked.outputs } : each));
}

export function memberOf(property: Property): Member {
  const { name, shape, description, deprecated, secret } = property;
  return { name, shape, description, deprecated, secret, required: isRequired(property) };
}

export function variablesOf({ variables }: Module): Member[] {
  return Array.from(
    variables.values(),
    ({ name, type, description, deprecated, default: usual, sensitive, ephemeral }) => ({
      name,
      shape: type && shapeOfConstraint(type.type),
      required: !usual,
      secret: sensitive || ephemeral,
      description,
      deprecated,
    }),
  );
}

export function builtInMembers({ required = [], attributes = [], blocks = {} }: BlockSchema): Member[] {
  return [
    ...[...required, ...attributes].map((name) => ({
      name,
      shape: SHAPES.get(name),
      required: required.includes(name),
    })),
    ...Object.entries(blocks).map(([name, labels]) => ({ name, labels })),
  ]
    .filter(({ name }) => !NOT_OFFERED.has(name))
    .map((member) => ({ ...member, description: DESCRIPTIONS.get(member.name), isBuiltIn: true }));
}

async function optionsOf(view: FileView, owner: Header): Promise<Member[]> {
  if (owner.type === "module" || owner.type === "provider") {
    return builtInMembers({ attributes: OPTIONS_BY_CATEGORY[owner.type] });
  }
  if (!isMode(owner.type)) return [];
  const category = (await typeOfBlock(view, owner))?.category ?? (owner.type === "data" ? "data source" : "resource");
  const reading = category === "resource" ? ["read_id"] : [];
  return builtInMembers({ attributes: [...OPTIONS_BY_CATEGORY[category], ...reading] });
}

async function argumentsOf(view: FileView, owner: Header): Promise<Arguments | undefined> {
  if (owner.type === "provider") {
    const provider = (await packageOf(view, owner.labels[0] ?? ""))?.provider;
    return provider && { shape: provider.inputs, terraform: provider.terraform };
  }
  const type = await typeOfBlock(view, owner);
  return (
    type && { shape: type.inputs, terraform: "schema" in type.implementation ? type.implementation.schema : undefined }
  );
}

function nestedArguments(outer: Arguments | undefined, blocks: readonly Header[]): Arguments | undefined {
  return blocks.reduce((found: Arguments | undefined, { type, labels }, depth) => {
    if (!found || (type === "content" && blocks[depth - 1]?.type === "dynamic")) return found;
    const property = propertyOfBlock(type === "dynamic" ? (labels[0] ?? "") : type, found.shape);
    const shape = property && blockFormOf(property.shape)?.content;
    return shape && { shape, terraform: found.terraform?.fields.get(property.name)?.nested?.body };
  }, outer);
}

/** Undefined for what is usually written as an argument. */
function labelsOf({ name, shape }: Property, { terraform }: Arguments): readonly string[] | undefined {
  const nesting = blockFormOf(shape)?.nesting;
  const isBlock = terraform ? terraform.fields.get(name)?.isBlock : nesting !== "keyed";
  if (!nesting || !isBlock) return undefined;
  return nesting === "keyed" ? ["key"] : [];
}
