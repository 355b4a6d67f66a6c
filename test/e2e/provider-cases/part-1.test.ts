import { testProviderCases } from "../../support/provider-cases.ts";

testProviderCases(1, 2);
