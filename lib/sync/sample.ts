import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { draftSource, saveSource } from "@/lib/sync/sources/edit";
import { runWith } from "@/lib/sync/sources/run";
import { requireSource } from "@/lib/sync/sources/store";
import { loadSampleData } from "@/lib/workflows/sample/load";
import { SAMPLE_FILE } from "@/lib/workflows/sample/remove";

/** With a source that keeps one of its groups. That is paused, since its file is made here and is nowhere to be read again. */
export async function loadSampleWithSource(access: Access): Promise<void> {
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
}
