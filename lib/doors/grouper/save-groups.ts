import { loadAccess } from "@/lib/access/access";
import { mapItems } from "@/lib/base/pacing";
import { GroupSave, type GroupToSave } from "@/lib/files/bodies/grouper";
import { pathKey } from "@/lib/model/folder";
import type { GroupFields } from "@/lib/model/intents/groups";
import type { Intent } from "@/lib/model/intents/intent";
import { type GroupRecord, lookUpGroups } from "@/lib/read/query/groups";
import { runBatch, saveCodes, successAs } from "./batch";
import type { Call } from "./call";
import { detailFields, detailIntents, factorsOf } from "./detail";
import { instantFrom, parseFields, wordOf } from "./fields";
import { GroupLookup, groupFinder, required, uuidFrom } from "./lookups";
import { isOn, keeping, mover, type Params, paramsOf } from "./move-or-copy";
import { lookupsOf, refTo, Saves, type Saving, type ToSave } from "./saving";
import { echoOf, groupWriter } from "./show";
import { type Answer, answerOf, attempt, invalid } from "./status";

type WsGroup = Partial<NonNullable<GroupToSave["wsGroup"]>>;
type GroupItem = ToSave & { given: WsGroup };

export async function saveGroups(call: Call): Promise<Answer> {
  const request = await parseFields(GroupSave, call.fields);
  const params = paramsOf(request.params);
  const items = await mapItems(
    required("wsGroupToSaves", request.wsGroupToSaves),
    (item): GroupItem => ({
      lookup: item.wsGroupLookup ? GroupLookup.parse(item.wsGroupLookup) : undefined,
      given: item.wsGroup ?? {},
      saveMode: item.saveMode,
      createParents: item.createParentStemsIfNotExist,
    }),
  );
  const lookups = items.flatMap((item) => [...lookupsOf(item), ...factorsOf(item.given.detail)]);
  const saves = new Saves(await groupFinder(call.access, lookups, "INVALID_QUERY"), "GROUP");
  const move = params.get("moveOrCopy") ? await mover(call.access, params, saves) : undefined;
  const steps = await mapItems(items, (item) =>
    attempt(() => (move ? move(item.lookup) : intentsFor(call, saves, item, params))),
  );
  const { outcome, failureAt } = await runBatch(call, steps);

  // Loaded again, since whoever creates a group gains rights on it.
  const access = await loadAccess(call.access.actor);
  const saved = await lookUpGroups(access, { ids: outcome.subjects });
  const write = await groupWriter({ ...call, access }, Array.from(outcome.subjects, saved.byId));
  const codeOf = saveCodes(outcome, "groups");
  const results = await mapItems(items, ({ lookup, given }, index) => {
    const failure = failureAt(index);
    const id = outcome.subjects[index] ?? 0;
    const group = failure ? undefined : saved.byId(id);
    return {
      status: failure ?? successAs(call, move ? "SUCCESS_INSERTED" : codeOf(id)),
      body: { wsGroup: group ? write(group) : echoOf(lookup ?? given) },
    };
  });
  return answerOf(results, "PROBLEM_SAVING_GROUPS", "saving groups");
}

function intentsFor(call: Call, saves: Saves<GroupRecord>, item: GroupItem, params: Params): Intent[] {
  const saving = saves.read(item);
  const { target, action, path, folderPath, first } = saving;
  const { given } = item;
  const keepOldPath = isOn(params, "renameAssignAlternateName");
  const fields = fieldsOf(call, saving, given, keepOldPath);
  const uuid = given.uuid && (uuidFrom(given.uuid) ?? invalid("A uuid must be 32 hexadecimal digits."));
  const last = given.detail ? detailIntents(path, given.detail, saves) : [];
  saves.note(saving, keepOldPath);

  if (target && action === "update")
    return [{ type: "group.update", group: refTo(target), fields, keepOldPath }, ...last];
  if (action === "create")
    return [...first, { type: "group.create", folder: { path: folderPath }, fields, uuid }, ...last];
  const { name: _name, ...unnamed } = fields;
  return [
    ...first,
    { type: "group.ensure", group: { path }, fields: unnamed, overwrite: true, inExistingFolder: true, uuid },
    ...last,
  ];
}

function fieldsOf(
  { access }: Call,
  { target, path, fields }: Saving<GroupRecord>,
  given: WsGroup,
  keepOldPath: boolean,
): GroupFields {
  const stored = target?.stored;
  const kind = wordOf("typeOfGroup", given.typeOfGroup, ["group", "role", "entity"]);
  if (stored && kind && (kind === "entity") !== (stored.kind === "entity"))
    invalid("typeOfGroup cannot be changed to or from entity.");

  const former = stored?.formerPaths ?? [];
  const { alternateName } = given;
  const isNew = (name: string): boolean =>
    ![...former, stored?.path ?? path].some((each) => pathKey(each) === pathKey(name));
  const added = alternateName && isNew(alternateName) ? alternateName : undefined;
  const left = stored && keepOldPath && pathKey(stored.path) !== pathKey(path) ? stored.path : undefined;
  const { timeZone } = access.settings;
  return {
    ...fields,
    ...(given.detail && detailFields(given.detail)),
    // Grouper sees a lab as a group, so saving it as one must not demote it.
    kind: stored?.kind === "lab" && kind === "group" ? undefined : kind,
    // The request gives the name, so a new display name must not change it.
    nameFollows: stored && stored.displayName !== fields.displayName ? false : undefined,
    formerPaths: added ? [...former, added] : undefined,
    extras: keeping(stored, { alternateName: added ?? left }),
    starts: instantFrom("enabledTime", given.enabledTime, timeZone),
    ends: instantFrom("disabledTime", given.disabledTime, timeZone),
  };
}
