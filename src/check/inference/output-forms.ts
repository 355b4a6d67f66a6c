import type { Repetition } from "../../config/model.ts";
import { dependencyOrder } from "../../config/order.ts";
import type { Reference } from "../../eval/scope.ts";
import { typeOfShape } from "../../schema/shape-type.ts";
import type { Expression } from "../../syntax/tree.ts";
import { isGivenId } from "../block-type.ts";
import { TERRAFORM_DATA } from "../built-in-types.ts";
import type { CheckedProgram } from "../checked-program.ts";
import { nodeFor } from "../graph/labels.ts";
import { type GraphNode, type ModuleGraph, type NodeOf, needsOf } from "../graph/node.ts";
import { formOf } from "./expression-forms.ts";
import {
  ANY,
  eitherOf,
  elementOf,
  type Form,
  formOfType,
  listOf,
  mapOf,
  NOTHING,
  NUMERIC,
  objectOf,
  TEXT,
} from "./form.ts";

/** What each output of the root module can be, whatever its variables are. */
export function outputForms(program: CheckedProgram): Map<string, Form> {
  const outputs = program.root.nodes.filter((node) => node.kind === "output");
  const forms = new NodeForms(program);
  for (const node of dependencyOrder<GraphNode>(outputs, needsOf)) forms.add(node);
  return new Map(outputs.map((node) => [node.output.name, forms.of(node)]));
}

class NodeForms {
  readonly #program: CheckedProgram;
  readonly #forms = new Map<GraphNode | undefined, Form>();

  constructor(program: CheckedProgram) {
    this.#program = program;
  }

  of(node: GraphNode | undefined): Form {
    return this.#forms.get(node) ?? ANY;
  }

  /** All that the node needs must have been added. */
  add(node: GraphNode): void {
    this.#forms.set(node, this.#find(node));
  }

  #find(node: GraphNode): Form {
    switch (node.kind) {
      case "variable":
        return this.#variable(node);
      case "local":
        return this.#expression(node.local.value, node.graph);
      case "output": {
        const { type, value } = node.output;
        return type ? formOfType(type.type) : this.#expression(value, node.graph);
      }
      case "resource":
        return repeated(this.#resource(node), node.resource.repetition);
      case "moduleValue":
        return this.#moduleValue(node);
      default:
        return ANY;
    }
  }

  /** A called module's variable with no type is what the call gives it. */
  #variable({ variable, argument, graph: { caller } }: NodeOf<"variable">): Form {
    const declared = variable.type ? formOfType(variable.type.type) : ANY;
    if (declared !== ANY || !caller) return declared;
    const given = argument ? this.#expression(argument.expression, caller.graph, caller.call.repetition) : NOTHING;
    const mayTakeDefault = !argument || !variable.nullable;
    return mayTakeDefault && variable.default ? eitherOf([given, formOfType(variable.default.type)]) : given;
  }

  #resource(node: NodeOf<"resource">): Form {
    const type = this.#program.bindings.get(node)?.type;
    if (!type || type.isOpen) return ANY;
    const { arguments: given, repetition, lifecycle } = node.resource;
    const attributes = new Map<string, Form>(isGivenId(type) ? [["id", TEXT]] : []);
    for (const { name, shape } of type.outputs.properties.values())
      attributes.set(name, formOfType(typeOfShape(shape)));
    // An input that is ignored stays as an earlier version of the module gave it.
    const input = type === TERRAFORM_DATA && !lifecycle.ignoreChanges ? given.attributes.get("input") : undefined;
    if (input) {
      const form = this.#expression(input.expression, node.graph, repetition);
      attributes.set("input", form).set("output", form);
    }
    return objectOf(attributes);
  }

  #moduleValue({ call, gathers, graph }: NodeOf<"moduleValue">): Form {
    if (graph.children.get(call.name)?.tree.isLeftOut) return ANY;
    const outputs = gathers.filter((node) => node.kind === "output");
    return repeated(objectOf(outputs.map((node) => [node.output.name, this.of(node)])), call.repetition);
  }

  #expression(expression: Expression, graph: ModuleGraph, repetition?: Repetition): Form {
    const formOfReference = (reference: Reference): Form => {
      switch (reference.kind) {
        case "count":
          return NUMERIC;
        case "path":
          return TEXT;
        case "each":
          if (reference.name === "key") return TEXT;
          return repetition ? elementOf(this.#expression(repetition.expression, graph)) : ANY;
        case "pulumi":
        case "terraform":
          return reference.name === "module" || reference.name === "applying" ? ANY : TEXT;
        default:
          return this.of(nodeFor(graph, reference));
      }
    };
    return formOf(expression, { formOfReference });
  }
}

function repeated(instance: Form, repetition: Repetition | undefined): Form {
  if (repetition?.kind === "count") return listOf(instance);
  return repetition?.kind === "for_each" ? mapOf(instance) : instance;
}
