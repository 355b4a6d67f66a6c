import { LSPErrorCodes, ResponseError } from "vscode-languageserver";
import { placeOf, type Range } from "../../syntax/source.ts";

/** A rename that is not made. The editor shows the reason, which is given without its full stop. */
export class Refusal extends ResponseError {
  constructor(reason: string, place?: Range) {
    super(LSPErrorCodes.RequestFailed, `${reason.replace(/\.$/, "")}${place ? ` (${placeOf(place)})` : ""}.`);
  }
}
