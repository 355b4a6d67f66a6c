export const LOCAL = "command:local:Command";
export const REMOTE = "command:remote:Command";
export const COPY = "command:remote:CopyToRemote";

const string = { type: "string" };
const any = { $ref: "pulumi.json#/Any" };
const triggers = { type: "array", items: any, replaceOnChanges: true };
const connection = { ...any, secret: true };
const command = {
  ...Object.fromEntries(["create", "update", "delete", "stdin", "logging"].map((name) => [name, string])),
  environment: { type: "object", additionalProperties: string },
  addPreviousOutputInEnv: { type: "boolean" },
  triggers,
};
const output = { stdout: string, stderr: string };

function resource(inputProperties: object, requiredInputs: string[], outputs: object) {
  return { inputProperties, requiredInputs, properties: { ...inputProperties, ...outputs } };
}

const resources: Record<string, ReturnType<typeof resource>> = {
  [LOCAL]: resource({ ...command, dir: string, interpreter: { type: "array", items: string } }, [], output),
  [REMOTE]: resource({ ...command, connection }, ["connection"], output),
  [COPY]: resource(
    { connection, triggers, source: any, remotePath: string },
    ["connection", "source", "remotePath"],
    {},
  ),
};

export const SCHEMA = { name: "command", version: "1.2.1", resources };
