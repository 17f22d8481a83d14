import { quoted } from "@/lib/base/words";

/** The part of the catalogue of problems that is about reaching other systems. */
export const CONNECTION_WORDING = {
  "connection.failed": (f: { reason: string }) => f.reason,
  "connection.notAllowed": (f: { host: string }) =>
    `${quoted(f.host)} is not a public address. Whoever runs Muster can allow it, in MUSTER_OUTBOUND_ALLOW.`,
  "source.partial": (f: { reason: string }) => `${f.reason} That may not be the whole list, so nothing was changed.`,
};
