import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { resultOf } from "@/lib/model/result";
import { countInbox } from "@/lib/workflows/inbox/counts";
import { makeRequest } from "@/lib/workflows/requests/ask";
import { accessOf, idOf } from "./site";

export const asks = async (name, path, kind = "join", reason = "") =>
  makeRequest(await accessOf(name), { groupId: await idOf(path), kind, reason });

/** The code of its refusal, whether that is thrown or is in an outcome, or "ok". */
export async function verdictOf(work) {
  const result = await resultOf(() => work);
  if (!result.ok) return result.reason.code;
  return result.value?.problems?.find(({ severity }) => severity === "error")?.code ?? "ok";
}

/** Those among these people on whom any requests, or reviews, wait. */
export async function waitingOn(what, names) {
  const counts = await Promise.all(names.map(async (name) => countInbox(await accessOf(name))));
  return names.filter((_, index) => counts[index][what] > 0);
}

/** Makes every request, review and digest so many days older. */
export function daysPass(days) {
  const older = (table, ...columns) =>
    `update ${table} set ${columns.map((column) => `${column} = ${column} - interval '${days} days'`)}`;
  return db().execute(
    sql.raw(
      [
        older("request", "created_at", "expires_at", "decided_at"),
        older("review", "started_at", "due_at"),
        older("inbox_digest", "checked_at", "sent_at"),
        older("join_link", "expires_at"),
      ].join(";"),
    ),
  );
}
