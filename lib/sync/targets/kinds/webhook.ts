// A receiver that is told of each change, signed as Standard Webhooks says.

import { createHmac, randomUUID } from "node:crypto";
import { STATUS_CODES } from "node:http";
import { reasonOf, refuse } from "@/lib/model/problems";
import type { Connection, Connector } from "@/lib/sync/connector";
import { asSentence, farWords } from "@/lib/sync/outbound/failure";
import { callHttp, retryAfterMs } from "@/lib/sync/outbound/http";
import { urlSetting } from "@/lib/sync/outbound/settings";
import { Rejected, Throttled } from "@/lib/sync/targets/kind";

const settings = {
  url: urlSetting(["https", "http"], ({ username }) =>
    username ? "A delivery is signed, and sends no username." : undefined,
  ).meta({
    title: "URL",
    description: "Where each change is posted.",
    examples: ["https://lab.example.org/hooks/muster"],
  }),
};

const keyOf = (secret = ""): Buffer =>
  /^whsec_[A-Za-z0-9+/]{4,}={0,2}$/.test(secret)
    ? Buffer.from(secret.slice("whsec_".length), "base64")
    : refuse("input.invalid", { reason: "A webhook needs a secret, which is “whsec_” and then base64." }, "secret");

export const webhook: Connector<typeof settings> & { place: string[] } = {
  label: "Webhook",
  about: "A script or a service of your own, which is told who joins and who leaves.",
  settings,
  secret: {
    label: "Signing secret",
    hint: "Give the receiver the same. It is not shown again.",
    check: keyOf,
    prefix: "whsec_",
  },
  place: ["url"],
};

export type WebhookEvent = { messageId: string; type: string; at: string; data: unknown };

export const testEvent = (): WebhookEvent => ({
  messageId: randomUUID(),
  type: "test",
  at: new Date().toISOString(),
  data: {},
});

/** `failure` is what the engine would be thrown, and `waitMs` how long the receiver asks this event to wait. */
export type Delivered = { status?: number; failure?: Error; waitMs?: number };

/** The receiver wants no more. */
class Gone extends Error {
  readonly isGone = true;
}

const LIMIT_MS = 15_000;

/** One attempt. The verifier refuses an old timestamp, so each is signed afresh. */
export async function deliver(
  { settings, secret }: Connection,
  { messageId, type, at, data }: WebhookEvent,
): Promise<Delivered> {
  const url = new URL(String(settings.url));
  const [id, timestamp] = [`msg_${messageId}`, String(Math.floor(Date.now() / 1000))];
  const body = JSON.stringify({ type, timestamp: at, data });
  const signature = createHmac("sha256", keyOf(secret)).update(`${id}.${timestamp}.${body}`).digest("base64");
  const headers = {
    "content-type": "application/json",
    "webhook-id": id,
    "webhook-timestamp": timestamp,
    "webhook-signature": `v1,${signature}`,
  };
  const secrets = [secret];
  try {
    const answer = await callHttp({
      url,
      method: "POST",
      headers,
      body,
      secrets,
      maxBytes: 2 ** 20,
      signal: AbortSignal.timeout(LIMIT_MS),
    });
    const { status } = answer;
    if (status >= 200 && status < 300) return { status };
    const said = farWords(answer.body.toString("utf8", 0, 2000), secrets);
    const words = asSentence(
      `${url.host} answered ${`${status} ${STATUS_CODES[status] ?? ""}`.trim()}${said && `: ${said}`}`,
    );
    const waitMs = retryAfterMs(answer.headers);
    const failure =
      status === 410 ? new Gone(words) : status === 429 ? new Throttled(words, waitMs ?? 2000) : new Rejected(words);
    return { status, failure, waitMs };
  } catch (error) {
    if (!reasonOf(error)) throw error;
    return { failure: error as Error };
  }
}
