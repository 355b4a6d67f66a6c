// Written by `npm run generate` from the stubs in @pulumi/pulumi. Do not edit.

import { bytes, field, message, optional, type Received, string } from "../codec.ts";
import { unary } from "../service.ts";

export const MapperParameterizationHint = message({
  name: field(1, string),
  version: field(2, string),
  value: field(3, bytes),
});
export type MapperParameterizationHint = Received<typeof MapperParameterizationHint>;

export const GetMappingRequest = message({
  provider: field(1, string),
  pulumiProvider: field(2, string),
  parameterizationHint: optional(3, MapperParameterizationHint),
  ecosystem: field(4, string),
});
export type GetMappingRequest = Received<typeof GetMappingRequest>;

export const GetMappingResponse = message({
  data: field(1, bytes),
});
export type GetMappingResponse = Received<typeof GetMappingResponse>;

export const Mapper = {
  getMapping: unary("/codegen.Mapper/GetMapping", GetMappingRequest, GetMappingResponse),
};
