import { QuotingError } from "../functions/function.ts";

/** A provider's own words, which may quote the arguments and so are withheld when one is secret. */
export class ProviderFunctionError extends QuotingError {
  constructor(message: string, argument?: number) {
    super("", () => "The provider rejects the arguments, and its reason may show a secret.", argument);
    this.message = message;
  }
}
