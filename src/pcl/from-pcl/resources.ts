// Resources, reads and components.
import { posix } from "node:path";
import { ANY_SHAPE, type Shape } from "../../schema/shape.ts";
import { error } from "../../syntax/diagnostic.ts";
import { quoteString } from "../../syntax/print.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import { componentType } from "../names.ts";
import { argumentGroups, argumentsOf, lineFor } from "./arguments.ts";
import { packageOf } from "./catalog.ts";
import type { Draft } from "./draft.ts";
import { translate } from "./expressions.ts";
import { type OptionTarget, timeoutLines, translateOptions } from "./options.ts";
import type { BlockDeclaration } from "./program.ts";
import { nameLines, translateRange } from "./repetition.ts";
import type { Scope } from "./scope.ts";
import { attributeText, blockIfAny, blockText, headerText, keyText } from "./text.ts";
import { findResource } from "./tokens.ts";

/** What differs between the blocks that register something. */
interface Registration extends OptionTarget {
  /** Absent for a module. */
  readonly type?: string;
  /** Of one instance. */
  readonly shape: Shape;
  readonly leading?: readonly string[];
  /** Groups of lines for the block, and lines for its `pulumi` block. */
  body(scope: Scope): { groups: string[][]; options: string[] };
}

const STACK_REFERENCE = "pulumi:pulumi:StackReference";

export function draftResource(declaration: BlockDeclaration, label: string, scope: Scope): Draft {
  const { kind, attributes, logicalName, node } = declaration;
  const { type, token, shape } = findResource(declaration.label ?? "", node.headerRange, scope.module);
  const id = kind === "read" ? attributes.get("id") : undefined;
  if (kind === "read" && !id) scope.module.report(error("Missing ID", "A read block needs an id.", node.headerRange));
  // Under the driver this input is Terraform's block of that name.
  const timeouts = shape?.terraform?.fields.get("timeouts")?.isBlock ? attributes.get("timeouts") : undefined;
  const timeoutsBlock = timeouts && argumentsOf(timeouts.expression) ? timeouts : undefined;
  const inputs = [...attributes.values()].filter((attribute) => attribute !== id && attribute !== timeoutsBlock);
  const needsName = token === STACK_REFERENCE && !attributes.has("name");
  return draftRegistration(declaration, label, scope, {
    type,
    package: packageOf(token),
    shape: { kind: "reference", token },
    shapes: shape && [shape.inputs, shape.outputs],
    isDriven: shape?.terraform !== undefined,
    leading: needsName ? [attributeText("name", quoteString(logicalName))] : [],
    body: (inner) => ({
      groups: [
        ...argumentGroups(inputs, id ? shape?.stateInputs : shape?.inputs, inner),
        blockIfAny("timeouts", timeoutsBlock ? timeoutLines(timeoutsBlock.expression, inner) : []),
      ],
      options: id ? [lineFor(id.range, "read_id", translate(id.expression, inner).text, inner)] : [],
    }),
  });
}

/** Drafts the `module` block for a PCL component whose body is in `directory`. */
export function draftModule(declaration: BlockDeclaration, label: string, directory: string, scope: Scope): Draft {
  const { variableLabels = new Map<string, string>(), outputs = ANY_SHAPE } = scope.module.modules.get(directory) ?? {};
  const source = posix.normalize(declaration.label ?? "");
  return draftRegistration(declaration, label, scope, {
    isModule: true,
    shape: outputs,
    leading: [attributeText("source", quoteString(source.startsWith("../") ? source : `./${source}`))],
    body: (inner) => {
      const lines = Array.from(declaration.attributes.values(), ({ name, nameRange, expression, range }) => {
        if (!variableLabels.has(name)) {
          const hint = didYouMean(name, variableLabels.keys());
          inner.module.report(error("Unknown input", `The component has no config "${name}".`, nameRange, hint));
        }
        return lineFor(range, variableLabels.get(name) ?? name, translate(expression, inner, ANY_SHAPE).text, inner);
      });
      return {
        groups: [lines],
        options: [attributeText("type", quoteString(componentType(posix.basename(directory))))],
      };
    },
  });
}

/** Drafts the `pulumi_component` resource for a PCL component that has a token and no body. */
export function draftBareComponent(declaration: BlockDeclaration, label: string, scope: Scope): Draft {
  const token = declaration.attributes.get("token");
  if (!token) {
    scope.module.report(error("Missing token", "A component needs a source or a token.", declaration.node.headerRange));
  }
  return draftRegistration(declaration, label, scope, {
    type: "pulumi_component",
    shape: { kind: "reference", token: "" },
    body: (inner) => {
      const lines = Array.from(declaration.attributes.values(), ({ name, expression, range }) =>
        lineFor(range, name === "token" ? "type" : keyText(name), translate(expression, inner, ANY_SHAPE).text, inner),
      );
      const names = [...declaration.attributes.keys()];
      const inputs = lines.filter((_, index) => names[index] !== "token");
      const type = lines.filter((_, index) => names[index] === "token");
      return { groups: [type, inputs.length > 0 ? [blockText("inputs =", inputs)] : []], options: [] };
    },
  });
}

function draftRegistration(
  declaration: BlockDeclaration,
  label: string,
  outer: Scope,
  registration: Registration,
): Draft {
  const { type, shape, leading = [] } = registration;
  const repetition = translateRange(declaration.options.get("range"), outer);
  const { scope } = repetition;
  const isSingle = type !== undefined && !declaration.options.has("range");
  return {
    binding: {
      text: `${type ?? "module"}.${label}`,
      shape: repetition.collect(shape),
      label: isSingle ? label : undefined,
    },
    write() {
      const body = registration.body(scope);
      const options = translateOptions(declaration.options.values(), registration, scope);
      const block = blockText(
        type === undefined ? headerText("module", label) : headerText("resource", type, label),
        [...leading, ...repetition.meta, ...options.meta],
        ...body.groups,
        options.dependsOn,
        blockIfAny("lifecycle", [...repetition.lifecycle, ...options.lifecycle]),
        blockIfAny("timeouts", options.timeouts),
        blockIfAny("pulumi", [...nameLines(declaration, label, repetition), ...body.options, ...options.pulumi]),
      );
      return { block };
    },
  };
}
