import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { dryRun, flag, numberIn, pageFrom, placeOf } from "@/lib/doors/api/parameters";
import { list, read, route, withoutChange, write } from "@/lib/doors/api/route";
import { Answer, ImportAnswer } from "@/lib/files/http/answer";
import { Answers, optionsOf } from "@/lib/files/import/answers";
import { Guards } from "@/lib/model/source";
import { settingsApart, settingsShape } from "@/lib/sync/forms";
import { deleteSource, draftSource, SourceFields, saveSource, updateSource } from "@/lib/sync/sources/edit";
import { SOURCE_KINDS } from "@/lib/sync/sources/kinds";
import { listRuns, listSources, type PastRun, type ShownSource, showSource } from "@/lib/sync/sources/read";
import { runNow } from "@/lib/sync/sources/run";

const SETTINGS = settingsShape(SOURCE_KINDS);
const Kind = z.enum(Object.keys(SOURCE_KINDS));
const Fields = SourceFields.extend(SETTINGS);

const Run = z
  .object({
    at: z.string(),
    status: z.enum(["ok", "held", "failed"]),
    changeId: z.int().nullable(),
    summary: Answer.shape.summary,
    notes: z.array(z.string()).describe("The first few of its errors and warnings"),
  })
  .meta({ id: "SourceRun" });

const SourceItem = z
  .object({
    id: z.int(),
    kind: Kind,
    ...SourceFields.omit({ secret: true }).required().shape,
    ...SETTINGS,
    guards: Guards,
    hasSecret: z.boolean().describe("False too where it can no longer be read, and must be given again"),
    nextRunAt: z.string().nullable(),
    lastRun: Run.nullable(),
  })
  .meta({ id: "Source" });

const runOf = ({ at, status, changeId, summary, notes }: PastRun): z.input<typeof Run> => ({
  at,
  status,
  changeId,
  summary,
  notes,
});

function itemOf(source: ShownSource): z.input<typeof SourceItem> {
  const { id, kind, name, settings, folder, schedule, guards, skipInvalid, deactivateAfterDays, lastRun } = source;
  return {
    ...{ id, kind, name, ...settings, folder, schedule, guards, skipInvalid, deactivateAfterDays },
    group: source.answers.group ?? null,
    paused: !!source.pausedBy,
    hasSecret: source.secret === "set",
    nextRunAt: source.dueAt,
    lastRun: lastRun && runOf(lastRun),
  } as z.input<typeof SourceItem>;
}

const idIn = ({ source }: { source: string }): number => numberIn(source);

const itemWith = async (access: Access, id: number) => itemOf(await showSource(access, id));

const fieldsIn = (body: Record<string, unknown>): SourceFields => settingsApart(body, SETTINGS);

export const SOURCE_ROUTES = [
  list(
    { id: "listSources", path: "/sources", summary: "List the sources", item: SourceItem },
    async ({ access, query }) => {
      const later = (await listSources(access)).filter(({ id }) => id > placeOf(query)[0]);
      return pageFrom(later, query, ({ id }) => id, itemOf);
    },
  ),
  write(
    {
      id: "createSource",
      method: "POST",
      path: "/sources",
      summary: "Make a source",
      about: "It is on unless `paused`, and first runs when its schedule says.",
      body: Fields.extend({ name: z.string(), kind: Kind }),
      item: SourceItem,
    },
    async ({ access, body: { kind, ...body }, query }) => {
      const draft = await draftSource(access, { ...fieldsIn(body), kind: String(kind) });
      const id = query.dryRun ? 0 : await saveSource(access, draft);
      return withoutChange(query, () => itemWith(access, id));
    },
  ),
  read(
    { id: "getSource", path: "/sources/{source}", summary: "Read a source", answer: SourceItem },
    ({ access, path }) => itemWith(access, idIn(path)),
  ),
  write(
    {
      id: "updateSource",
      method: "PATCH",
      path: "/sources/{source}",
      summary: "Edit, pause or resume a source",
      about: "A new host needs the secret again.",
      body: Fields,
      item: SourceItem,
    },
    async ({ access, path, body, query }) => {
      await updateSource(access, idIn(path), fieldsIn(body), query);
      return withoutChange(query, () => itemWith(access, idIn(path)));
    },
  ),
  write(
    {
      id: "deleteSource",
      method: "DELETE",
      path: "/sources/{source}",
      summary: "Delete a source. Its members stay, as if added by hand",
      item: SourceItem,
    },
    async ({ access, path, query }) => {
      const item = await itemWith(access, idIn(path));
      await deleteSource(access, idIn(path), query);
      return withoutChange(query, async () => item);
    },
  ),
  route(
    {
      id: "runSource",
      method: "POST",
      path: "/sources/{source}/runs",
      summary: "Run a source now, and answer when it is done",
      about: "A held or failed run is 422. Answers to the importer’s questions are remembered, but for `person`.",
      query: {
        dryRun,
        force: flag("Let a held run through. It answers no question, and lets no failed read through"),
        skipInvalid: flag("Apply the good rows even if others are bad"),
        peopleOnly: flag("For a file that names no group: only keep its people"),
        ...Answers.shape,
      },
      answer: ImportAnswer.extend({ held: z.boolean() }).meta({ id: "RunAnswer" }),
    },
    async ({ access, path, query: { dryRun, force, skipInvalid, peopleOnly, ...given } }) => {
      const answers = { peopleOnly, ...optionsOf(given) };
      const { isRefused, ...answer } = await runNow(access, idIn(path), { dryRun, force, skipInvalid, answers });
      return Response.json(answer, { status: isRefused ? 422 : 200 });
    },
  ),
  list(
    {
      id: "listSourceRuns",
      path: "/sources/{source}/runs",
      summary: "List a source’s last runs, the latest first",
      item: Run,
    },
    async ({ access, path, query }) => {
      const { id } = await showSource(access, idIn(path));
      const runs = await listRuns(access, id, { before: placeOf(query)[0], limit: query.limit + 1 });
      return pageFrom(runs, query, (run) => run.id, runOf);
    },
  ),
];
