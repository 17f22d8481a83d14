// Settings that several kinds of connection have.

import { X509Certificate } from "node:crypto";
import { z } from "zod";
import { plainHost } from "./address-rule";

/** `faultOf` says what else is wrong with it, for this kind. */
export function urlSetting(schemes: string[], faultOf?: (url: URL) => string | undefined): z.ZodString {
  function faultIn(text: string): string | undefined {
    const url = URL.canParse(text) ? new URL(text) : undefined;
    if (!url || !schemes.includes(url.protocol.slice(0, -1)))
      return `Give a URL that begins with ${schemes.map((scheme) => `${scheme}://`).join(" or ")}.`;
    return plainHost(url.hostname) ? faultOf?.(url) : "Give the name or the address of one host in the URL.";
  }
  return z
    .string()
    .trim()
    .max(4000)
    .superRefine((text, context) => {
      const message = faultIn(text);
      if (message) context.addIssue({ code: "custom", message });
    });
}

function isCertificate(text: string): boolean {
  try {
    return !text.includes("PRIVATE KEY") && !!new X509Certificate(text);
  } catch {
    return false;
  }
}

export const CaCertificate = z
  .string()
  .trim()
  .max(100_000)
  .refine(isCertificate, "Paste a certificate, from “-----BEGIN CERTIFICATE-----” to its end, and no private key.")
  .optional()
  .meta({
    title: "CA certificate",
    description: "In PEM form. Needed only if your organisation signed the server’s certificate itself.",
    multiline: true,
  });
