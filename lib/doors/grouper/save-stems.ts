import { z } from "zod";
import { loadAccess } from "@/lib/access/access";
import { Flag, listOf, Text } from "@/lib/base/lenient";
import { Params } from "@/lib/files/bodies/grouper";
import type { Intent } from "@/lib/model/intents/intent";
import { type FolderRecord, lookUpFolders } from "@/lib/read/query/folders";
import { runBatch, saveCodes, successAs } from "./batch";
import type { Call } from "./call";
import { parseFields } from "./fields";
import { required, StemLookup, stemFinder } from "./lookups";
import { isOn, paramsOf, stemMover } from "./move-or-copy";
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

const StemSave = z.object({ wsStemToSaves: listOf(StemToSave), params: Params });

export async function saveStems(call: Call): Promise<Answer> {
  const request = await parseFields(StemSave, call.fields);
  const params = paramsOf(request.params);
  const items = required("wsStemToSaves", request.wsStemToSaves);
  const saves = new Saves(await stemFinder(call.access, items.flatMap(lookupsOf)), "STEM");
  const move = params.get("moveOrCopy") ? await stemMover(call.access, params, saves) : undefined;
  const { outcome, failureAt } = await runBatch(
    call,
    items.map((item) =>
      attempt(() => (move ? move(item.lookup) : intentsFor(saves, item, isOn(params, "renameAssignAlternateName")))),
    ),
  );

  const saved = await lookUpFolders(await loadAccess(call.access.actor), { ids: outcome.subjects });
  const codeOf = saveCodes(outcome, "folders");
  const results = items.map(({ lookup, given }, index) => {
    const failure = failureAt(index);
    const id = outcome.subjects[index] ?? 0;
    const folder = failure ? undefined : saved.byId(id);
    return {
      status: failure ?? successAs(call, move ? "SUCCESS_INSERTED" : codeOf(id)),
      body: { wsStem: folder ? wsStem(folder) : echoOf(lookup ?? given) },
    };
  });
  return answerOf(results, "PROBLEM_SAVING_STEMS", "saving stems");
}

function intentsFor(saves: Saves<FolderRecord>, item: ToSave, keepOldPaths: boolean): Intent[] {
  const saving = saves.read(item);
  saves.note(saving, false);
  const { target, action, path, folderPath, fields, first } = saving;
  if (target && action === "update") return [{ type: "folder.update", folder: refTo(target), fields, keepOldPaths }];
  if (action === "create") return [...first, { type: "folder.create", parent: { path: folderPath }, fields }];
  const { displayName, description } = fields;
  return [...first, { type: "folder.ensure", path, fields: { displayName, description }, inExistingFolder: true }];
}
