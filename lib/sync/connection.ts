// A source's or a target's way to the other system: checked, stored, shown, and opened for a call.

import { z } from "zod";
import type { Reader } from "@/db/connection";
import type { Access } from "@/lib/access/access";
import { listed, quoted } from "@/lib/base/words";
import { parseInput } from "@/lib/model/input";
import { refuse } from "@/lib/model/problems";
import { checkText } from "@/lib/model/values";
import { recordEvent } from "@/lib/write/security-event";
import type { Connection, Connector } from "./connector";
import { requireAllowed } from "./outbound/allowed";
import { seal, unseal } from "./secrets";

export type Settings = Record<string, unknown>;
export type StoredConnection = { settings: Settings; secret: string | null };

/** What is left out stays as it is, and null or nothing clears it. */
export type GivenConnection = { settings?: Settings; secret?: string | null };

function placeOf(url: unknown): string | undefined {
  const parsed = URL.parse(String(url));
  return parsed ? `${parsed.protocol}//${parsed.host.toLowerCase()}` : undefined;
}

/** The URL without its password, and that. */
function splitUrl(url: unknown): [url: unknown, password?: string] {
  const parsed = URL.parse(String(url));
  if (!parsed?.password) return [url];
  const password = new URLSearchParams(`p=${parsed.password.replace(/[+&]/g, encodeURIComponent)}`).get("p") ?? "";
  parsed.password = "";
  return [parsed.href, password];
}

export async function checkConnection(
  connector: Connector,
  given: GivenConnection,
  before: StoredConnection = { settings: {}, secret: null },
): Promise<StoredConnection> {
  const names = Object.keys(connector.settings);
  const merged = Object.entries({ ...before.settings, ...given.settings }).filter(([, value]) => (value ?? "") !== "");
  const [strange] = merged.find(([name]) => !names.includes(name)) ?? [];
  if (strange)
    refuse(
      "input.invalid",
      { reason: `This kind has no setting ${quoted(strange)}. It has ${listed(names)}.` },
      strange,
    );
  const { url: givenUrl, ...rest } = Object.fromEntries(merged);
  const [url, password] = splitUrl(givenUrl);
  const settings = parseInput(z.object(connector.settings), url === undefined ? rest : { url, ...rest });

  if (password && given.secret && password !== given.secret)
    refuse("input.invalid", { reason: "The address holds a password, and another is given beside it." }, "secret");
  const secret = password ?? given.secret;
  if (secret && !connector.secret) refuse("input.invalid", { reason: "This kind takes no secret." }, "secret");
  if (secret !== undefined || !before.secret) connector.secret?.check?.(secret ?? undefined);
  // Or whoever may edit the address could have the secret sent to themselves.
  if (secret === undefined && before.secret && placeOf(settings.url) !== placeOf(before.settings.url))
    refuse("secret.needed", {}, "secret");
  if (typeof settings.url === "string" && settings.url !== before.settings.url) await requireAllowed(settings.url);
  return { settings, secret: secret === undefined ? before.secret : secret ? seal(secret) : null };
}

export function openConnection({ settings, secret }: StoredConnection, limitMs: number): Connection {
  return {
    settings,
    secret: secret === null ? undefined : (unseal(secret) ?? refuse("secret.lost", {}, "secret")),
    signal: AbortSignal.timeout(limitMs),
  };
}

export type SecretState = "none" | "set" | "lost";

export const secretState = ({ secret }: StoredConnection): SecretState =>
  secret === null ? "none" : unseal(secret) === undefined ? "lost" : "set";

export const checkConnectionName = (name: string): string =>
  checkText("name", name, { label: "name", required: true, limit: 100 });

export const noteEdit = (
  tx: Reader,
  { actor }: Access,
  sort: "source" | "target",
  name: string,
  what: string,
): Promise<void> =>
  recordEvent(tx, { kind: "setting.changed", actorId: actor.personId, detail: `The ${sort} ${quoted(name)}: ${what}` });
