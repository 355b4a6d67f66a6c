import { testProviderCases } from "../../support/provider-cases.ts";

testProviderCases(2, 2);
