// Writes proto/generated/ from the gRPC stubs in @pulumi/pulumi, which ships no .proto files. Run it after upgrading
// that package. The stubs keep each field's declaration as a comment above its getter.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { ROOT } from "./project.mjs";

const FILES = [
  ...["alias", "callback", "converter", "engine", "language", "plugin", "provider", "resource", "source"],
  ...["codegen/hcl", "codegen/loader", "codegen/mapper"],
];
const STUBS = join(ROOT, "node_modules/@pulumi/pulumi/proto");
const OUTPUT = join(ROOT, "proto/generated");
const require = createRequire(import.meta.url);

const BUILT_IN = new Map([
  ...["string", "bytes", "bool", "double"].map((name) => [name, name]),
  ...["int32", "int64"].map((name) => [name, "integer"]),
  ...["google.protobuf.Struct", "google.protobuf.Value"].map((name) => [name, "struct"]),
  ["google.protobuf.Empty", "Empty"],
]);
const FIELD =
  /^ \* (?:(optional|repeated) (\S+)|map<string, (\S+)>) (\w+) = (\d+);\n([\s\S]*?)^proto\.([\w.]+)\.prototype\.get(\S+) =/gm;

/** By full name: `{file, fields}` for a message, `{file, numbers}` for an enumeration. */
const types = new Map();

function readTypes(file) {
  const text = readFileSync(join(STUBS, `${file}_pb.js`), "utf8");
  for (const [, name] of text.matchAll(/^proto\.([\w.]+) = function\(opt_data\)/gm))
    types.set(name, { file, fields: [] });
  for (const [, name, numbers] of text.matchAll(/^proto\.([\w.]+) = (\{\n {2}[A-Z][^}]*\});/gm)) {
    if (!name.endsWith("Case")) types.set(name, { file, numbers });
  }
  for (const [, label, single, mapped, name, number, comment, owner, getter] of text.matchAll(FIELD)) {
    if (/_as(B64|U8)$/.test(getter)) continue;
    const type = /@return .*proto\.([\w.]+)/.exec(comment)?.[1] ?? single ?? mapped;
    const mayBeAbsent = text.includes(`proto.${owner}.prototype.has${getter} =`);
    const kind = mapped ? "map" : label === "repeated" ? "repeated" : mayBeAbsent ? "optional" : "field";
    types
      .get(owner)
      .fields.push({ name: name.replace(/_(.)/g, (_, letter) => letter.toUpperCase()), kind, number, type });
  }
}

const localName = (name) => name.replace(/^([a-z]+\.)+/, "").replaceAll(".", "");
const fullName = (serialize) => serialize.name.split("_").slice(1).join(".");

function generate(file) {
  const imports = new Map();
  const declarations = new Map();

  function imported(name, from) {
    imports.set(from, (imports.get(from) ?? new Set()).add(name));
    return name;
  }

  function refer(name) {
    if (BUILT_IN.has(name)) return imported(BUILT_IN.get(name), "../codec.ts");
    const type = types.get(name);
    if (type.file !== file) return imported(localName(name), `./${basename(type.file)}.ts`);
    if (!declarations.has(name)) declarations.set(name, declare(localName(name), type));
    return localName(name);
  }

  function declare(name, { fields, numbers }) {
    const word = (text) => imported(text, "../codec.ts");
    if (numbers) return `export const ${name} = ${word("enumeration")}(${numbers});`;
    const lines = fields.map((field) => `\n${field.name}: ${word(field.kind)}(${field.number}, ${refer(field.type)}),`);
    word("type Received");
    return `export const ${name} = ${word("message")}({${lines.join("")}});\nexport type ${name} = Received<typeof ${name}>;`;
  }

  function declareService([name, methods]) {
    const lines = Object.entries(methods).map(
      ([key, { path, responseStream, requestSerialize, responseSerialize }]) => {
        const kind = imported(responseStream ? "streaming" : "unary", "../service.ts");
        return `\n${key}: ${kind}("${path}", ${refer(fullName(requestSerialize))}, ${refer(fullName(responseSerialize))}),`;
      },
    );
    return `export const ${name.replace(/Service$/, "")} = {${lines.join("")}};`;
  }

  for (const [name, type] of types) if (type.file === file) refer(name);
  const exported = Object.entries(require(join(STUBS, `${file}_grpc_pb.js`)));
  const services = exported.filter(([name]) => name.endsWith("Service")).map(declareService);
  const header = [...imports].map(([from, names]) => `import { ${[...names].join(", ")} } from "${from}";`);
  const notice = "// Written by `npm run generate` from the stubs in @pulumi/pulumi. Do not edit.\n";
  return [`${notice}\n${header.join("\n")}`, ...declarations.values(), ...services].join("\n\n");
}

for (const file of FILES) readTypes(file);
rmSync(OUTPUT, { recursive: true, force: true });
mkdirSync(OUTPUT);
for (const file of FILES) writeFileSync(join(OUTPUT, `${basename(file)}.ts`), generate(file));
execFileSync(join(ROOT, "node_modules/.bin/biome"), ["check", "--write", OUTPUT], { stdio: "inherit" });
