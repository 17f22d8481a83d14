import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { json } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireConsole, requireSysadmin } from "@/lib/access/policy";
import { log } from "@/lib/base/log";
import type { Settings } from "@/lib/model/settings";

export async function saveSettings(access: Access, settings: Partial<Settings>): Promise<void> {
  requireSysadmin(access, "change the site’s settings");
  requireConsole(access);
  await db().execute(
    sql`insert into setting select * from jsonb_each(${json(settings)}) on conflict (name) do update set value = excluded.value`,
  );
  log("settings", { actor: access.actor.personId, ...settings });
}
