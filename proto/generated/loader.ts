// Written by `npm run generate` from the stubs in @pulumi/pulumi. Do not edit.

import { bytes, field, message, optional, type Received, string } from "../codec.ts";
import { unary } from "../service.ts";

export const Parameterization = message({
  name: field(1, string),
  version: field(2, string),
  value: field(3, bytes),
});
export type Parameterization = Received<typeof Parameterization>;

export const GetSchemaRequest = message({
  package: field(1, string),
  version: field(2, string),
  downloadUrl: field(3, string),
  parameterization: optional(4, Parameterization),
});
export type GetSchemaRequest = Received<typeof GetSchemaRequest>;

export const GetSchemaResponse = message({
  schema: field(1, bytes),
});
export type GetSchemaResponse = Received<typeof GetSchemaResponse>;

export const Loader = {
  getSchema: unary("/codegen.Loader/GetSchema", GetSchemaRequest, GetSchemaResponse),
};
