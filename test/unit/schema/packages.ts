// Two model-written packages with the traits of real ones: `cloud` is bridged, and `native` is not.
const string = { type: "string" };
const type = (token: string) => ({ $ref: `#/types/${token}` });
const array = (items: object) => ({ type: "array", items });
const map = (additionalProperties: object) => ({ type: "object", additionalProperties });
const object = (properties: object, required: string[] = []) => ({ type: "object", properties, required });

function resource(inputProperties: object, requiredInputs: string[] = [], outputs: object = {}) {
  return { inputProperties, requiredInputs, properties: { ...inputProperties, ...outputs } };
}

export const CLOUD = {
  name: "cloud",
  attribution: "This Pulumi package is based on the [`nimbus` Terraform Provider](https://example.com).",
  meta: { moduleFormat: "(.*)(?:/[^/]*)" },
  provider: { inputProperties: { region: string, assumeRoles: array(type("cloud:index/Role:Role")) } },
  resources: {
    "cloud:compute/server:Server": resource(
      {
        image: string,
        name: string,
        port: { type: "integer" },
        password: { ...string, secret: true },
        tags: map(string),
        zones: array(string),
        ingress: array(type("cloud:compute/Rule:Rule")),
        disks: array(type("cloud:compute/Disk:Disk")),
        bootDisk: type("cloud:compute/Disk:Disk"),
        code: { $ref: "pulumi.json#/Archive" },
        legacy: { ...string, deprecationMessage: "Use image." },
      },
      ["image"],
      { address: string },
    ),
  },
  functions: {
    "cloud:index/joinPath:joinPath": {
      inputs: object({ root: string, parts: array(string) }),
      multiArgumentInputs: ["root", "parts"],
      outputs: string,
    },
    "cloud:compute/getImage:getImage": {
      inputs: object({ name: string }),
      outputs: object({ ownerIds: array(string) }),
    },
  },
  types: {
    "cloud:index/Role:Role": object({ roleArn: string }),
    "cloud:compute/Rule:Rule": object({ fromPort: { type: "integer" }, cidrBlocks: array(string) }, ["fromPort"]),
    "cloud:compute/Disk:Disk": object({ sizeGb: { type: "integer" }, volumeId: string }, ["volumeId"]),
  },
};

const text = { type: 4, optional: true };
const texts = (kind: number) => ({ type: kind, optional: true, element: { schema: { type: 4 } } });
const blocks = (kind: number, fields: object) => ({ type: kind, optional: true, element: { resource: fields } });
const disk = { size_gb: { type: 2, optional: true }, volume_id: { type: 4, computed: true } };

export const NIMBUS = {
  name: "nimbus",
  provider: {
    schema: { region: text, assume_role: blocks(5, { role_arn: text }) },
    resources: {
      nimbus_instance: {
        image: { type: 4, required: true },
        port: { type: 2, optional: true },
        password: text,
        name: text,
        tags: texts(6),
        zone: texts(7),
        ingress: blocks(7, { from_port: { type: 2, required: true }, cidr_blocks: texts(5) }),
        disk: blocks(5, disk),
        boot_disk: { ...blocks(5, disk), maxItems: 1 },
        filename: text,
        legacy: text,
        address: { type: 4, computed: true },
      },
    },
    functions: { path_join: { variadicParameter: { name: "parts" } } },
    dataSources: { nimbus_image: { name: text, owner_id: { ...texts(7), computed: true } } },
  },
  resources: {
    nimbus_instance: {
      tok: "cloud:compute/server:Server",
      fields: {
        name: { default: { autonamed: true } },
        ingress: { name: "ingress" },
        filename: { name: "code", asset: { Kind: 2 } },
      },
    },
  },
  functions: { path_join: { tok: "cloud:index/joinPath:joinPath" } },
  dataSources: { nimbus_image: { tok: "cloud:compute/getImage:getImage" } },
};

export const NATIVE = {
  name: "native",
  resources: {
    "native:apps/v1:Thing": {
      ...resource({
        apiVersion: { ...string, const: "apps/v1" },
        region: { ...string, default: "north", defaultInfo: { environment: ["NO_SUCH", "NATIVE_REGION"] } },
        debug: { type: "boolean", defaultInfo: { environment: ["NATIVE_DEBUG"] } },
        HTTPPort: { oneOf: [{ type: "integer" }, string] },
        tier: type("native:index:Tier"),
        store: { oneOf: [type("native:index:Bucket"), type("native:index:Drive")] },
        probe: { oneOf: [type("native:index:Exec"), type("native:index:Http")] },
        tree: type("native:index:Tree"),
        routes: map(type("native:index:Http")),
        extra: { $ref: "pulumi.json#/Any" },
        content: { $ref: "pulumi.json#/Asset" },
        owner: { $ref: "#/resources/native:apps%2Fv1:Thing" },
        size: { type: "number" },
      }),
      aliases: [{ type: "native:apps/v0:Thing" }],
      methods: { getLogs: "native:apps/v1:Thing/getLogs" },
    },
    "native:index:Borrower": resource({ disk: { $ref: "/cloud/v1.0.0/schema.json#/types/cloud:compute%2FDisk:Disk" } }),
    "native:net:Rule": resource({ podIP: string, podIp: string }),
    "native:index:NetRule": resource({}),
    "native:index:Netrule": resource({}),
    "native:k8s.io/v1:Ingress": resource({}),
    "native:index:Native": resource({}),
    "native:index:NativePet": resource({}),
  },
  functions: {
    "native:apps/v1:Thing/getLogs": { inputs: object({ __self__: string, maxLines: string }), outputs: array(string) },
    "native:apps/v1:getThing": { outputs: object({ thingId: string }) },
    "native:index:listKeys": {},
    "native:index:joinAll": {
      inputs: object({ a: string, theB: string }),
      multiArgumentInputs: ["theB", "a"],
      outputs: string,
    },
  },
  types: {
    "native:index:Tier": { ...string, enum: [{ value: "Basic" }, { value: "Premium" }] },
    "native:index:Bucket": object({ kind: { ...string, const: "bucket" }, bucketName: string }),
    "native:index:Drive": object({ kind: { ...string, const: "drive" }, driveLetter: string }),
    "native:index:Exec": object({ commandLine: string }, ["commandLine"]),
    "native:index:Http": object(
      { urlPath: { ...string, replaceOnChanges: true }, retries: { type: "integer", default: 3 } },
      ["urlPath"],
    ),
    "native:index:Tree": object({ leafValue: string, subTrees: array(type("native:index:Tree")) }),
  },
};
