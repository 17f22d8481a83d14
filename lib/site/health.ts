import { sql } from "drizzle-orm";
import { db } from "@/db/connection";

export { isUnavailable } from "@/db/errors";

export function databaseAnswers(): Promise<boolean> {
  return db()
    .execute(sql`select 1`)
    .then(
      () => true,
      () => false,
    );
}
