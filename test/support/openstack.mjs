// Just enough of an OpenStack cloud, on loopback, for the real provider to log in, look up images and keep network objects.
import { randomUUID } from "node:crypto";
import { appendFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { dirname, join } from "node:path";
import { json } from "node:stream/consumers";

function image(name) {
  const stamp = "2025-08-09T00:00:00Z";
  return { id: `${name}-id`, name, status: "active", tags: ["stable", "linux"], created_at: stamp, updated_at: stamp };
}

/** Keeps what it is sent, as objects/<region>/<id>.json, and notes each change in calls.txt. Gives a status and a body. */
async function networkObject(request, directory, region, kind, id = `${kind}-${randomUUID()}`) {
  const file = join(directory, "objects", region, `${id}.json`);
  const verb = { POST: "create", PUT: "update", DELETE: "delete" }[request.method];
  if (verb !== "create" && !existsSync(file)) return [404, {}];
  const old = verb === "create" ? { id, status: "ACTIVE" } : JSON.parse(readFileSync(file, "utf8"));
  if (!verb) return [200, { [kind]: old }];
  appendFileSync(join(directory, "calls.txt"), `${verb} ${region}/${id}\n`);
  if (verb === "delete") {
    rmSync(file);
    return [204];
  }
  const object = { ...old, ...(await json(request))[kind] };
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, `${JSON.stringify(object, null, 2)}\n`);
  return [verb === "create" ? 201 : 200, { [kind]: object }];
}

/**
 * An image of any name exists, unless the name starts with "missing". `lookups` holds "<region> <name>".
 * Subnets and routers need a directory to be kept in.
 */
export async function startOpenStack(directory = "") {
  const lookups = [];
  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, origin);
    const send = (status, body) => {
      response.writeHead(status, { "content-type": "application/json", "x-subject-token": "token" });
      response.end(JSON.stringify(body));
    };
    const [, region] = /^\/(\w+)\/v2\/images$/.exec(pathname) ?? [];
    const network = /^\/(\w+)\/v2\.0\/(subnet|router)s(?:\/([\w-]+))?$/.exec(pathname);
    if (pathname === "/v3/auth/tokens") {
      const endpoints = ["one", "two"].map((id) => ({ interface: "public", region: id, url: `${origin}/${id}/` }));
      const catalog = ["image", "network"].map((type) => ({ type, endpoints }));
      send(201, { token: { expires_at: "2999-01-01T00:00:00Z", catalog } });
    } else if (network && directory) {
      send(...(await networkObject(request, directory, ...network.slice(1))));
    } else if (region) {
      const name = searchParams.get("name");
      lookups.push(`${region} ${name}`);
      send(200, { images: name.startsWith("missing") ? [] : [image(name)] });
    } else {
      send(200, { versions: [{ id: "v2.0", status: "CURRENT" }] });
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  server.unref();
  const origin = `http://127.0.0.1:${server.address().port}`;
  return { authUrl: `${origin}/v3`, lookups, close: () => server.close().closeAllConnections() };
}
