// The secrets by which Muster reaches other systems. Their key is kept apart from the database, and so from its backups.

import { createCipheriv, createDecipheriv, createHash, randomBytes, randomUUID } from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { errorCode } from "@/db/errors";
import { dataDir, setting } from "@/lib/base/environment";
import { refuse } from "@/lib/model/problems";

const keyFile = (): string => path.join(dataDir(), "secret-key");

function key(): Buffer {
  return createHash("sha256")
    .update(setting("MUSTER_SECRET_KEY") ?? readFileSync(keyFile(), "utf8").trim())
    .digest();
}

/** By a link, so that two processes end with one key and neither reads half of it. */
function makeKey(): void {
  const draft = `${keyFile()}.${randomUUID()}`;
  try {
    mkdirSync(dataDir(), { recursive: true, mode: 0o711 });
    writeFileSync(draft, `${randomBytes(32).toString("base64url")}\n`, { mode: 0o600, flush: true });
    linkSync(draft, keyFile());
  } catch (error) {
    if (!existsSync(keyFile())) refuse("secret.noKey", { folder: dataDir(), code: errorCode(error) ?? "" }, "secret");
  } finally {
    if (existsSync(draft)) rmSync(draft);
  }
}

export function seal(secret: string): string {
  if (!setting("MUSTER_SECRET_KEY") && !existsSync(keyFile())) makeKey();
  const nonce = randomBytes(12);
  const cipher = createCipheriv("aes-256-gcm", key(), nonce);
  const body = Buffer.concat([cipher.update(secret), cipher.final()]);
  return [nonce, body, cipher.getAuthTag()].map((part) => part.toString("base64url")).join(".");
}

/** Undefined where the key is missing, or is not the one that it was sealed under. */
export function unseal(sealed: string): string | undefined {
  const [nonce, body, tag] = sealed.split(".").map((part) => Buffer.from(part, "base64url"));
  if (!nonce || !body || !tag) return undefined;
  try {
    const decipher = createDecipheriv("aes-256-gcm", key(), nonce, { authTagLength: 16 }).setAuthTag(tag);
    return Buffer.concat([decipher.update(body), decipher.final()]).toString();
  } catch {
    return undefined;
  }
}
