import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { onlyRow, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { draftSource, saveSource } from "@/lib/sync/sources/edit";
import { runWith } from "@/lib/sync/sources/run";
import { requireSource } from "@/lib/sync/sources/store";
import { BLANK_TARGET, saveTarget } from "@/lib/sync/targets/edit";
import { loadSampleData } from "@/lib/workflows/sample/load";
import { SAMPLE_FILE, SAMPLE_HOOK } from "@/lib/workflows/sample/remove";

/** With a source that keeps one of its groups, and a target for the same. Both are paused, since neither far side exists. */
export async function loadSampleWithConnections(access: Access): Promise<void> {
  await loadSampleData(access);
  const [folder, group] = ["facilities:imaging", "laser-trained"];
  const trained = await rows<{ email: string }>(
    db(),
    sql`select p.email from grp g join membership m on m.group_id = g.id join person p on p.id = m.person_id
        where g.path = ${`${folder}:${group}`} and m.removed_by is null and m.ends_at is null order by 1`,
  );
  const fields = { name: "Safety office", folder, group, schedule: "0 5 * * *", paused: true };
  const draft = await draftSource(access, { ...fields, kind: "file", settings: { path: SAMPLE_FILE } });
  const bytes = Buffer.from(["email", ...trained.map(({ email }) => email)].join("\n"));
  await runWith(await requireSource(access, await saveSource(access, draft)), { name: SAMPLE_FILE, bytes }, {});

  const { id } = await onlyRow<{ id: number }>(
    db(),
    sql`select id from grp where path = ${`${folder}:${group}`} and not deleted`,
  );
  await saveTarget(access, {
    ...BLANK_TARGET,
    name: "Laser room door",
    kind: "webhook",
    settings: { url: SAMPLE_HOOK },
    groupIds: [id],
    pausedBy: "hand",
  });
}
