import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { entry } from "@/lib/base/maps";
import { everyItem, mapItems } from "@/lib/base/pacing";
import { BOM, csvLine } from "@/lib/base/spreadsheet";
import { CSV_COLUMNS } from "@/lib/files/export/csv";
import { readFile } from "@/lib/files/import/read";
import type { ImportItem } from "@/lib/files/import/roster";
import type { Grid } from "@/lib/files/import/table/grid";
import { cleaned } from "@/lib/files/import/table/rows";
import { refText } from "@/lib/model/refs";
import { listAttributes } from "@/lib/read/people/attributes";
import { fileOf, readUpload } from "./store";
import type { ListedProblem } from "./upload";

/**
 * The rows that had an error, each with its reason, as a CSV that can be mended and imported. A table keeps its own
 * columns; any other file is written in Muster's.
 */
export async function rejectedRows(access: Access, id: string): Promise<{ name: string; text: string }> {
  const upload = await readUpload(access, id);
  const file = await fileOf(upload);
  const { table, items } = await readFile(file.bytes, file.name, {
    ...upload.options,
    attributes: await listAttributes(access),
  });
  const pages = await rows<{ content: string }>(
    db(),
    sql`select content from import_page where job_id = ${upload.id} and list = 'problems' order by page`,
  );
  const skipped = new Set(upload.options.skipRows);
  const listed = await mapItems(pages, ({ content }) =>
    (JSON.parse(content) as ListedProblem[]).filter(
      ({ severity, row }) => row !== undefined && (severity === "error" || skipped.has(row)),
    ),
  );
  const errors = listed.flat();

  const lines: string[] = [];
  if (table?.shape.header && !(await unfolds(table.grid))) {
    const { grid, shape } = table;
    const reasons = new Map<number | undefined, Set<string>>();
    await everyItem(errors, ({ row, message }) => entry(reasons, row, () => new Set()).add(message));
    // The reason comes first, where a row with too many cells cannot push it out of its column.
    for (const title of shape.titles) lines.push(csvLine(title.cells));
    lines.push(csvLine(["reason", ...(shape.header?.cells ?? [])]));
    for await (const batch of grid())
      for (const row of batch)
        if (reasons.has(row.number))
          lines.push(csvLine([[...(reasons.get(row.number) ?? [])].join(" "), ...cleaned(row, upload.options, shape)]));
  } else {
    lines.push(csvLine(["reason", ...CSV_COLUMNS]));
    await everyItem(errors, ({ item = -1, row, message }) =>
      lines.push(csvLine([`Row ${row}: ${message}`, ...ownColumns(items[item])])),
    );
  }
  return { name: `${upload.fileName.replace(/\.\w+$/, "")}-rejected.csv`, text: BOM + lines.join("") };
}

/** One entry of a JSON file may unfold into several rows with one number, of which only some are bad. */
async function unfolds(grid: Grid): Promise<boolean> {
  let last: number | undefined;
  for await (const batch of grid())
    for (const { number } of batch) {
      if (number === last) return true;
      last = number;
    }
  return false;
}

function ownColumns(item: ImportItem | undefined): string[] {
  const cells: Record<string, string | null | undefined> = {};
  for (const intent of item?.intents ?? []) {
    if (intent.type === "group.ensure") cells.group ??= intent.group.path;
    if (intent.type === "person.ensure")
      Object.assign(cells, {
        email: intent.fields.email,
        username: intent.fields.username,
        first_name: intent.fields.firstName,
        last_name: intent.fields.lastName,
      });
    if (intent.type !== "member.add" && intent.type !== "member.remove") continue;
    const { group, member } = intent;
    cells.group = refText(group);
    if ("path" in member) cells.member_group = member.path;
    else if (!("id" in member)) Object.assign(cells, { email: member.email, username: member.username });
    if (intent.type === "member.add")
      Object.assign(cells, { role: intent.role, starts: intent.starts, ends: intent.ends });
  }
  return CSV_COLUMNS.map((column) => cells[column] ?? "");
}
