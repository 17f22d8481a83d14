import { sql } from "drizzle-orm";
import { inTransaction } from "@/db/connection";
import { json } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireConsole, requireSysadmin } from "@/lib/access/policy";
import { log } from "@/lib/base/log";
import { SETTING_LABELS } from "@/lib/model/setting-labels";
import { readSettings, Settings } from "@/lib/model/settings";
import { recordEvent } from "./security-event";

const shown = (value: Settings[keyof Settings]): string =>
  typeof value !== "boolean" ? String(value) : value ? "on" : "off";

export async function saveSettings(access: Access, settings: Partial<Settings>): Promise<void> {
  requireSysadmin(access, "change the site’s settings");
  const actorId = requireConsole(access);
  await inTransaction(async (tx) => {
    await tx.execute(sql`lock table setting in share row exclusive mode`);
    const before = await readSettings(tx);
    await tx.execute(
      sql`insert into setting select * from jsonb_each(${json(settings)}) on conflict (name) do update set value = excluded.value`,
    );
    for (const name of Settings.keyof().options) {
      const [old, next = old] = [before[name], settings[name]];
      if (next !== old)
        await recordEvent(tx, {
          kind: "setting.changed",
          actorId,
          detail: `${SETTING_LABELS[name]}: ${shown(old)} → ${shown(next)}`,
        });
    }
  });
  log("settings", { actor: access.actor.personId, ...settings });
}
