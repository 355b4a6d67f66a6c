// Just enough of an OpenStack cloud, on loopback, for the real provider to log in and look up images.
import { createServer } from "node:http";

function image(name) {
  const stamp = "2025-08-09T00:00:00Z";
  return { id: `${name}-id`, name, status: "active", tags: ["stable", "linux"], created_at: stamp, updated_at: stamp };
}

/** An image of any name exists, unless the name starts with "missing". `lookups` holds "<region> <name>". */
export async function startOpenStack() {
  const lookups = [];
  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, origin);
    const send = (status, body) => {
      response.writeHead(status, { "content-type": "application/json", "x-subject-token": "token" });
      response.end(JSON.stringify(body));
    };
    const [, region] = /^\/(\w+)\/v2\/images$/.exec(pathname) ?? [];
    if (pathname === "/v3/auth/tokens") {
      const endpoints = ["one", "two"].map((id) => ({ interface: "public", region: id, url: `${origin}/${id}/` }));
      send(201, { token: { expires_at: "2999-01-01T00:00:00Z", catalog: [{ type: "image", endpoints }] } });
    } else if (region) {
      const name = searchParams.get("name");
      lookups.push(`${region} ${name}`);
      send(200, { images: name.startsWith("missing") ? [] : [image(name)] });
    } else {
      send(200, { versions: [{ id: "v2.0", status: "CURRENT" }] });
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const origin = `http://127.0.0.1:${server.address().port}`;
  return { authUrl: `${origin}/v3`, lookups, close: () => server.close().closeAllConnections() };
}
