// The site's own key pair, with which a provider encrypts assertions for it. Providers trust it from the metadata alone.
import "reflect-metadata";
import { KeyObject } from "node:crypto";
import { X509CertificateGenerator } from "@peculiar/x509";
import { siteSecret } from "@/lib/auth/secrets";

type Keys = { privateKey: string; certificate: string };

const ALGORITHM = {
  name: "RSASSA-PKCS1-v1_5",
  hash: "SHA-256",
  modulusLength: 3072,
  publicExponent: Uint8Array.of(1, 0, 1),
};
const YEARS = 20;

export const samlKeys = async (): Promise<Keys> =>
  JSON.parse(await siteSecret("saml", async () => JSON.stringify(await newKeys())));

/** Both in PEM. */
export async function newKeys(): Promise<Keys> {
  const keys = await crypto.subtle.generateKey(ALGORITHM, true, ["sign", "verify"]);
  const notAfter = new Date(Date.now() + YEARS * 365 * 86_400_000);
  const certificate = await X509CertificateGenerator.createSelfSigned(
    { name: "CN=Muster", keys, notAfter, signingAlgorithm: ALGORITHM },
    crypto,
  );
  return {
    privateKey: String(KeyObject.from(keys.privateKey).export({ type: "pkcs8", format: "pem" })),
    certificate: certificate.toString("pem"),
  };
}
