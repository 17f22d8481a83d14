import { randomInt } from "node:crypto";
import { sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { firstRow, texts } from "@/db/sql";
import { digest } from "@/lib/auth/secrets";

/** Without those that are misread for each other. Sixteen of them are 79 bits, so a quick hash will do. */
const LETTERS = "abcdefghjkmnpqrstuvwxyz23456789";

const some = (count: number, make: () => string): string[] => Array.from({ length: count }, make);
const digestOf = (code: string): string => digest(code.toLowerCase().replace(/[\s-]/g, ""));

/** Replaces any that they had. */
export async function storeRecoveryCodes(tx: Reader, personId: number): Promise<string[]> {
  const codes = some(10, () =>
    some(4, () => some(4, () => LETTERS.charAt(randomInt(LETTERS.length))).join("")).join("-"),
  );
  await tx.execute(
    sql`update account set recovery_codes = ${texts(codes.map(digestOf))} where person_id = ${personId}`,
  );
  return codes;
}

export async function spendRecoveryCode(tx: Reader, personId: number, code: string): Promise<boolean> {
  const hash = digestOf(code);
  return !!(await firstRow(
    tx,
    sql`update account set recovery_codes = array_remove(recovery_codes, ${hash}) where person_id = ${personId} and ${hash} = any(recovery_codes) returning 1`,
  ));
}
