import { quoted } from "@/lib/base/words";

/** The part of the catalogue of problems that is about reaching other systems. */
export const CONNECTION_WORDING = {
  "connection.failed": (f: { reason: string }) => f.reason,
  "connection.notAllowed": (f: { host: string }) =>
    `${quoted(f.host)} is not a public address. Whoever runs Muster can allow it, in MUSTER_OUTBOUND_ALLOW.`,
  "secret.needed": (_: Record<string, never>) => "The host is new, so give the secret again.",
  "secret.lost": (_: Record<string, never>) =>
    "The secret was stored under another MUSTER_SECRET_KEY, or the key has been lost. Give the secret again.",
  "secret.noKey": (f: { folder: string; code: string }) =>
    `Muster cannot keep a key for secrets in ${f.folder} (${f.code}). Whoever runs it can set MUSTER_SECRET_KEY.`,
  "source.partial": (f: { reason: string }) => `${f.reason} That may not be the whole list, so nothing was changed.`,
};
