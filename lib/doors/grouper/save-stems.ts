import { z } from "zod";
import { loadAccess } from "@/lib/access/access";
import { Flag, listOf, Text } from "@/lib/base/lenient";
import type { Intent } from "@/lib/model/intents/intent";
import { type FolderRecord, lookUpFolders } from "@/lib/read/query/folders";
import { runBatch, saveCodes, successAs } from "./batch";
import type { Call } from "./call";
import { parseFields } from "./fields";
import { required, StemLookup, stemFinder } from "./lookups";
import { lookupsOf, refTo, Saves, type ToSave } from "./saving";
import { echoOf, wsStem } from "./show";
import { type Answer, answerOf, attempt } from "./status";

const StemToSave = z
  .object({
    wsStemLookup: StemLookup.optional(),
    wsStem: z.object({ name: Text, uuid: Text, idIndex: Text, displayExtension: Text, description: Text }).optional(),
    saveMode: Text,
    createParentStemsIfNotExist: Flag,
  })
  .transform(
    (item): ToSave => ({
      lookup: item.wsStemLookup,
      given: item.wsStem ?? {},
      saveMode: item.saveMode,
      createParents: item.createParentStemsIfNotExist,
    }),
  );

const StemSave = z.object({ wsStemToSaves: listOf(StemToSave) });

export async function saveStems(call: Call): Promise<Answer> {
  const items = required("wsStemToSaves", (await parseFields(StemSave, call.fields)).wsStemToSaves);
  const saves = new Saves(await stemFinder(call.access, items.flatMap(lookupsOf)), "STEM");
  const { outcome, failureAt } = await runBatch(
    call,
    items.map((item) => attempt(() => intentsFor(saves, item))),
  );

  const saved = await lookUpFolders(await loadAccess(call.access.actor), { ids: outcome.subjects });
  const codeOf = saveCodes(outcome, "folders");
  const results = items.map(({ lookup, given }, index) => {
    const failure = failureAt(index);
    const id = outcome.subjects[index] ?? 0;
    const folder = failure ? undefined : saved.byId(id);
    return {
      status: failure ?? successAs(call, codeOf(id)),
      body: { wsStem: folder ? wsStem(folder) : echoOf(lookup ?? given) },
    };
  });
  return answerOf(results, "PROBLEM_SAVING_STEMS", "saving stems");
}

function intentsFor(saves: Saves<FolderRecord>, item: ToSave): Intent[] {
  const saving = saves.read(item);
  saves.note(saving, false);
  const { target, action, path, folderPath, fields, first } = saving;
  if (target && action === "update") return [{ type: "folder.update", folder: refTo(target), fields }];
  if (action === "create") return [...first, { type: "folder.create", parent: { path: folderPath }, fields }];
  const { displayName, description } = fields;
  return [...first, { type: "folder.ensure", path, fields: { displayName, description }, inExistingFolder: true }];
}
