import { asKeyword } from "../../syntax/static.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import type { Attribute, Block } from "../../syntax/tree.ts";
import {
  type BlockSchema,
  blocksOf,
  type Content,
  definitionOf,
  missingArgument,
  readContent,
  singleBlock,
} from "../content.ts";
import type { Provisioner } from "../model.ts";
import type { Place, Reader } from "../reader.ts";
import { literalText } from "../traversal.ts";
import { readPlainAttributes, withEscaped } from "./arguments.ts";

interface Kind {
  readonly type: Provisioner["type"];
  readonly required: readonly string[];
  readonly optional: readonly string[];
  /** Exactly one of these must be given. */
  readonly choices: readonly string[];
}

export const KINDS: readonly Kind[] = [
  {
    type: "local-exec",
    required: ["command"],
    optional: ["working_dir", "interpreter", "environment", "quiet"],
    choices: [],
  },
  { type: "remote-exec", required: [], optional: [], choices: ["inline", "script", "scripts"] },
  { type: "file", required: ["destination"], optional: [], choices: ["source", "content"] },
];

export const CONNECTION: BlockSchema = {
  attributes: [
    ...[
      "type",
      "host",
      "port",
      "user",
      "password",
      "private_key",
      "certificate",
      "host_key",
      "agent",
      "agent_identity",
    ],
    ...["timeout", "script_path", "target_platform", "bastion_host", "bastion_port", "bastion_user"],
    ...["bastion_password", "bastion_private_key", "bastion_certificate", "bastion_host_key"],
    ...["proxy_scheme", "proxy_host", "proxy_port", "proxy_user_name", "proxy_user_password"],
    // Only WinRM reads these.
    ...["https", "insecure", "use_ntlm", "cacert"],
  ],
};

/** The arguments that no connection may set, though it may write them with a value that is null or empty. */
export const UNSUPPORTED_CONNECTION_ARGUMENTS: readonly string[] = ["certificate", "proxy_host"];

type Connection = NonNullable<Provisioner["connection"]>;

/** The provisioners of a `resource` or `removed` block, each with its connection. */
export function readProvisioners(content: Content, outside: Place, reader: Reader): Provisioner[] {
  const place = { self: true, provisioner: true, ...outside };
  const own = blocksOf(content, "provisioner").flatMap((block) => readProvisioner(block, place, reader) ?? []);
  const destroy = own.some(({ when }) => when === "destroy");
  const shared = readConnection(content, { destroy, ...place }, reader);
  return own.map((provisioner) => {
    const connection = overlay(shared, provisioner.connection);
    checkHost(provisioner, connection, reader);
    if (connection && provisioner.type !== "local-exec") checkSupported(connection, reader);
    return { ...provisioner, connection };
  });
}

function readProvisioner(block: Block, outside: Place, reader: Reader): Provisioner | undefined {
  const kind = kindOf(block, reader);
  if (!kind) return undefined;
  const own = [...kind.required, ...kind.optional, ...kind.choices];
  const schema: BlockSchema = { attributes: [...own, "when", "on_failure"], blocks: { connection: [], _: [] } };
  const content = readContent(definitionOf(block), schema, reader.diagnostics);
  const when = readKeyword(content.attributes.get("when"), ["create", "destroy"], reader);
  const place = { ...outside, destroy: when === "destroy" };
  const attributes = ownAttributes(content, own, reader);
  for (const name of kind.required.filter((required) => !attributes.has(required))) {
    reader.diagnostics.push(missingArgument(name, block.body));
  }
  const [chosen, extra] = kind.choices.flatMap((name) => attributes.get(name) ?? []);
  if (extra || (!chosen && kind.choices.length > 0)) {
    const detail = `A ${kind.type} provisioner needs exactly one of these arguments: ${kind.choices.join(", ")}.`;
    reader.error("Invalid provisioner", detail, extra?.nameRange ?? block.headerRange);
  }
  return {
    type: kind.type,
    range: block.headerRange,
    when,
    onFailure: readKeyword(content.attributes.get("on_failure"), ["fail", "continue"], reader),
    arguments: readPlainAttributes(attributes, place, reader),
    connection: readConnection(content, place, reader),
  };
}

/** The arguments of the provisioner's own kind, which may also stand in its `_` block. */
function ownAttributes(content: Content, names: readonly string[], reader: Reader): Map<string, Attribute> {
  const attributes = new Map([...content.attributes].filter(([name]) => names.includes(name)));
  const escaping = singleBlock(content, "_", reader.diagnostics);
  const escaped = escaping && readContent(escaping, { attributes: names }, reader.diagnostics).attributes;
  return withEscaped(attributes, escaped ?? new Map(), reader);
}

function kindOf({ labels, headerRange }: Block, reader: Reader): Kind | undefined {
  const name = labels[0]?.text ?? "";
  const kind = KINDS.find(({ type }) => type === name);
  if (!kind) {
    const types = KINDS.map(({ type }) => type);
    const detail = `There is no provisioner "${name}". The provisioners are ${types.join(", ")}.`;
    reader.error("Unknown provisioner", detail, headerRange, didYouMean(name, types));
  }
  return kind;
}

/** The first keyword is the default. */
function readKeyword<T extends string>(attribute: Attribute | undefined, keywords: readonly [T, T], reader: Reader): T {
  if (!attribute) return keywords[0];
  const { name, expression } = attribute;
  const written = asKeyword(expression) ?? literalText(expression);
  const keyword = keywords.find((candidate) => candidate === written);
  if (!keyword) reader.error("Invalid keyword", `"${name}" must be ${keywords.join(" or ")}.`, expression.range);
  return keyword ?? keywords[0];
}

function readConnection(content: Content, place: Place, reader: Reader): Connection | undefined {
  const definition = singleBlock(content, "connection", reader.diagnostics);
  if (!definition) return undefined;
  const { attributes } = readContent(definition, CONNECTION, reader.diagnostics);
  return { range: definition.range, arguments: readPlainAttributes(attributes, place, reader) };
}

function overlay(shared: Connection | undefined, own: Connection | undefined): Connection | undefined {
  return shared && own
    ? { range: own.range, arguments: new Map([...shared.arguments, ...own.arguments]) }
    : (own ?? shared);
}

function checkHost({ type, range }: Provisioner, connection: Connection | undefined, reader: Reader): void {
  if (connection ? !connection.arguments.has("host") : type !== "local-exec") {
    const detail = connection ? 'A connection needs a "host".' : `A ${type} provisioner needs a connection block.`;
    const hint = 'Write connection { host = "…" } in the provisioner or in its resource.';
    reader.error("Missing connection", detail, connection?.range ?? range, hint);
  }
}

function checkSupported(connection: Connection, reader: Reader): void {
  for (const { name, nameRange, expression } of connection.arguments.values()) {
    const protocol = name === "type" ? literalText(expression) : undefined;
    if (protocol === "winrm") {
      const hint = 'Turn on OpenSSH on the host, and use type = "ssh".';
      reader.error("WinRM is not supported", "Provisioners connect over SSH only.", nameRange, hint);
    } else if (protocol && protocol !== "ssh") {
      reader.error("Invalid connection type", `The type must be "ssh", not "${protocol}".`, expression.range);
    } else if (UNSUPPORTED_CONNECTION_ARGUMENTS.includes(name) && literalText(expression)) {
      const detail = `Pulumi's command package, which runs provisioners, has no setting for "${name}".`;
      reader.error(
        "Unsupported connection argument",
        detail,
        nameRange,
        "Use a password, a key, an agent or a bastion.",
      );
    }
  }
}
