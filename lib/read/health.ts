import { sql } from "drizzle-orm";
import { db } from "@/db/connection";

export function databaseAnswers(): Promise<boolean> {
  return db()
    .execute(sql`select 1`)
    .then(
      () => true,
      () => false,
    );
}
