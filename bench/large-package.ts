// A generated package with the size and build of AWS's: mostly documentation, and a Terraform mapping.
import { times } from "./times.ts";

export const PACKAGE = { name: "cloud", version: "1.0.0" };
export const RESOURCE_COUNT = 1600;

const MODULE_COUNT = 200;
const TYPES_PER_RESOURCE = 6;
const SETTINGS_PER_OBJECT = 7;
const TERRAFORM_STRING = { type: 4, optional: true };

const EXAMPLE = '```typescript\nconst example = new cloud.Thing("example", {\n    tags: { team: "web" },\n});\n```\n';
const RESOURCE_TEXT = `Manages a thing.\n\n## Example Usage\n\n${EXAMPLE.repeat(260)}`;
const PROPERTY_TEXT =
  'Which setting to use. It is one of `"ENABLED"` and `"DISABLED"`, and it is chosen by the region.\n';

/** What each language calls a resource. */
export function namesOf(resource: number): { token: string; terraformType: string } {
  const module = `service${resource % MODULE_COUNT}`;
  return {
    token: `${PACKAGE.name}:${module}/thing${resource}:Thing${resource}`,
    terraformType: `${PACKAGE.name}_${module}_thing${resource}`,
  };
}

export function schema(): string {
  const { name } = PACKAGE;
  const types = times(RESOURCE_COUNT, (resource) =>
    times(TYPES_PER_RESOURCE, (part) => [typeToken(resource, part), { type: "object", properties: settings() }]),
  );
  return JSON.stringify({
    ...PACKAGE,
    attribution: `This Pulumi package is based on the [\`${name}\` Terraform Provider](https://example.com/${name}).`,
    meta: { moduleFormat: "(.*)(?:/[^/]*)" },
    types: Object.fromEntries(types.flat()),
    resources: Object.fromEntries(times(RESOURCE_COUNT, (resource) => [namesOf(resource).token, spec(resource)])),
  });
}

export function mapping(): string {
  const fields = Object.fromEntries(times(SETTINGS_PER_OBJECT, (n) => [`setting${n}_name`, TERRAFORM_STRING]));
  const block = { type: 5, optional: true, maxItems: 1, element: { resource: fields } };
  const resource = {
    ...fields,
    ...Object.fromEntries(times(TYPES_PER_RESOURCE, (part) => [`part${part}`, block])),
    tags: { type: 6, optional: true, element: { schema: TERRAFORM_STRING } },
    arn: { type: 4, computed: true },
  };
  const all = times(RESOURCE_COUNT, namesOf);
  return JSON.stringify({
    ...PACKAGE,
    provider: { resources: Object.fromEntries(all.map(({ terraformType }) => [terraformType, resource])) },
    resources: Object.fromEntries(all.map(({ terraformType, token }) => [terraformType, { tok: token }])),
  });
}

function spec(resource: number): object {
  const parts = times(TYPES_PER_RESOURCE, (part) => [
    `part${part}`,
    { $ref: `#/types/${typeToken(resource, part)}`, description: PROPERTY_TEXT },
  ]);
  const tags = { type: "object", additionalProperties: { type: "string" } };
  const inputProperties = { ...settings(), ...Object.fromEntries(parts), tags };
  const properties = { ...inputProperties, arn: { type: "string" } };
  return { description: RESOURCE_TEXT, inputProperties, properties, stateInputs: { type: "object", properties } };
}

function settings(): object {
  return Object.fromEntries(
    times(SETTINGS_PER_OBJECT, (n) => [`setting${n}Name`, { type: "string", description: PROPERTY_TEXT }]),
  );
}

function typeToken(resource: number, part: number): string {
  const name = `Thing${resource}Part${part}`;
  return `${PACKAGE.name}:service${resource % MODULE_COUNT}/${name}:${name}`;
}
