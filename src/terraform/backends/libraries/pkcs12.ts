import forge from "node-forge";

/** The private key of a PKCS #12 bundle and its certificate, in PEM. Undefined if the bundle does not open. */
export function pemOfBundle(bundle: Buffer, password: string): string | undefined {
  const { asn1, pkcs12, pki } = forge;
  try {
    const { safeContents } = pkcs12.pkcs12FromAsn1(asn1.fromDer(bundle.toString("latin1")), password);
    const bags = safeContents.flatMap(({ safeBags }) => safeBags);
    const key = bags.find((bag) => bag.key)?.key;
    // The bundle may also hold the authorities' certificates.
    const own = bags.find(({ cert }) => key && cert && "n" in cert.publicKey && cert.publicKey.n.equals(key.n))?.cert;
    return key && own && pki.privateKeyToPem(key) + pki.certificateToPem(own);
  } catch {
    return undefined;
  }
}
