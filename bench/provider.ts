// The resource plugin of the large package. It serves the two documents that lie beside it, and previews resources.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { bytes, field, message } from "../proto/codec.ts";
import { ResourceProvider } from "../proto/generated/provider.ts";
import { serve } from "../proto/server.ts";
import { PACKAGE } from "./large-package.ts";

/** The same on the wire, but 65 MB need not become a string first. */
const getSchema = { ...ResourceProvider.getSchema, response: message({ schema: field(1, bytes) }) };

void serve(
  { ...ResourceProvider, getSchema },
  {
    getPluginInfo: () => ({ version: PACKAGE.version }),
    getSchema: () => ({ schema: readFileSync(join(__dirname, "schema.json")) }),
    getMappings: () => ({ providers: [PACKAGE.name] }),
    getMapping: () => ({ provider: PACKAGE.name, data: readFileSync(join(__dirname, "mapping.json")) }),
    configure: () => ({ acceptSecrets: true, acceptResources: true, supportsPreview: true }),
    check: ({ news }) => ({ inputs: news }),
    create: ({ properties }) => ({ properties }),
    cancel: () => ({}),
  },
).then(({ port }) => console.log(port));
