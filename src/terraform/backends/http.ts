import { basicAuthorization, showUrl } from "../../sources/http.ts";
import type { Backend } from "./backend.ts";
import { Failure } from "./failure.ts";
import type { Settings } from "./settings.ts";
import { refusal, Transport, type TransportOptions } from "./transport.ts";

const ACCESS_HINT = "Check username and password, or TF_HTTP_USERNAME and TF_HTTP_PASSWORD.";

export const HTTP: Backend = {
  settings: `address update_method lock_address lock_method unlock_address unlock_method username password headers
    skip_cert_verification retry_max retry_wait_min retry_wait_max client_ca_certificate_pem client_certificate_pem
    client_private_key_pem`.split(/\s+/),

  locate(settings, workspace, context) {
    if (workspace !== "default") {
      const hint = 'Use the workspace "default", and give each state an address of its own.';
      throw new Failure("configuration", "The http backend has no workspaces.", hint);
    }
    const url = settings.url("address", settings.required("address", "TF_HTTP_ADDRESS"));
    const headers = Object.fromEntries(
      Array.from(settings.map("headers") ?? [], ([name, value]) => [name.toLowerCase(), value]),
    );
    const user = settings.text("username", "TF_HTTP_USERNAME");
    const password = settings.text("password", "TF_HTTP_PASSWORD") ?? "";
    if (user) headers.authorization = basicAuthorization({ user, password });
    const transport = new Transport(context, security(settings));
    return {
      name: showUrl(url),
      async read() {
        const { status, body } = await transport.get(url, headers);
        if (status === 204 || status === 404) return undefined;
        if (status !== 200) throw refusal(status, undefined, ACCESS_HINT);
        return body;
      },
    };
  },
};

function security(settings: Settings): TransportOptions {
  const cert = settings.text("client_certificate_pem", "TF_HTTP_CLIENT_CERTIFICATE_PEM");
  const key = settings.text("client_private_key_pem", "TF_HTTP_CLIENT_PRIVATE_KEY_PEM");
  if (!cert !== !key) {
    throw new Failure("configuration", "client_certificate_pem and client_private_key_pem must be set together.");
  }
  return {
    authorities: settings.text("client_ca_certificate_pem", "TF_HTTP_CLIENT_CA_CERTIFICATE_PEM"),
    client: cert && key ? { cert, key } : undefined,
    skipsVerification: settings.flag("skip_cert_verification"),
  };
}
