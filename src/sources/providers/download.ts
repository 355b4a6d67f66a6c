import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import type { FetchContext } from "../fetch-context.ts";
import { get, type HttpResponse, limited } from "../http.ts";
import { netrcAuthorizer } from "../http-package.ts";

const MIB = 1024 * 1024;
const MAX_BYTES = 2048 * MIB;
const REPORTED_EVERY_BYTES = 25 * MIB;

/** Saves a provider's package. As in Terraform it gets no token, since a signed URL refuses a second credential. */
export async function download(url: URL, file: string, title: string, context: FetchContext): Promise<void> {
  async function* reported(response: HttpResponse): AsyncIterable<Buffer> {
    const total = Math.ceil(Number(response.header("content-length")) / MIB);
    let [received, next] = [0, REPORTED_EVERY_BYTES];
    for await (const chunk of limited(response, MAX_BYTES)) {
      yield chunk;
      received += chunk.length;
      if (received < next) continue;
      context.progress?.(`Fetching ${title}: ${next / MIB}${total > 0 ? ` of ${total}` : ""} MiB`);
      next += REPORTED_EVERY_BYTES;
    }
  }
  await get(url, await netrcAuthorizer(context), context, (response) =>
    pipeline(reported(response), createWriteStream(file)),
  );
}
