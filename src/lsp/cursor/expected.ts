import type { Shape } from "../../schema/shape.ts";
import type { FileView } from "../workspace/view.ts";
import { type Member, memberOf, membersOf } from "./members.ts";
import { keyOf, type Situation } from "./situation.ts";
import { alternativesOf, shapeWithin } from "./types.ts";

/** The argument whose value the cursor is in. */
export async function argumentAt(view: FileView, { blocks, frames }: Situation): Promise<Member | undefined> {
  const name = keyOf(frames[0]);
  return name === undefined ? undefined : (await membersOf(view, blocks)).find((member) => member.name === name);
}

/** What the value at the cursor must look like, or with no key yet, the object around it. */
export async function expectedShape(view: FileView, situation: Situation): Promise<Shape | undefined> {
  let shape = (await argumentAt(view, situation))?.shape;
  for (const frame of situation.frames.slice(1)) {
    const key = keyOf(frame);
    if (frame.kind === "tuple" || (frame.kind === "object" && frame.loops.length > 0)) shape = shapeWithin(shape);
    else if (key !== undefined) shape = shapeWithin(shape, key);
    else if (frame.kind === "call" || frame.kind === "index" || frame.kind === "sequence") return undefined;
  }
  return shape;
}

export function propertiesOf(shape: Shape | undefined): Member[] {
  const objects = (shape ? alternativesOf(shape) : []).filter((each) => each.kind === "object");
  return objects.flatMap(({ properties }) => Array.from(properties.values(), memberOf));
}
