// A Lite request is a batch of one with its fields flattened. This unfolds it, so that operations know only batches.

import type { OperationName } from "./declared/calls";
import { type Fields, tidyFields } from "./fields";

function some(fields: Fields): Fields | undefined {
  const given = tidyFields(fields);
  return Object.keys(given).length > 0 ? given : undefined;
}

/** The three fields that name a subject, each after a prefix such as `actAsSubject`. */
const subjectAt = (lite: Fields, prefix: string): Fields | undefined =>
  some({
    subjectId: lite[`${prefix}Id`],
    subjectIdentifier: lite[`${prefix}Identifier`],
    subjectSourceId: lite[`${prefix}SourceId`],
  });

export function batchOf(name: OperationName, lite: Fields): Fields {
  const common = {
    ...lite,
    actAsSubjectLookup: subjectAt(lite, "actAsSubject"),
    params: [0, 1].map((index) => ({ paramName: lite[`paramName${index}`], paramValue: lite[`paramValue${index}`] })),
  };
  const { saveMode } = lite;
  if (name === "FindGroups") return { ...common, wsQueryFilter: lite };
  if (name === "FindStems") return { ...common, wsStemQueryFilter: lite };
  if (name === "GetAuditEntries")
    return {
      ...common,
      wsGroupLookup: some({ groupName: lite.wsGroupName, uuid: lite.wsGroupId }),
      wsStemLookup: some({ stemName: lite.wsStemName, uuid: lite.wsStemId }),
      wsSubjectLookup: subjectAt(lite, "wsSubject"),
      actionsPerformedByWsSubjectLookup: subjectAt(lite, "actionsPerformedByWsSubject"),
    };
  if (name === "AssignAttributes" || name === "GetAttributeAssignments")
    return {
      ...common,
      wsOwnerGroupLookups: some({ groupName: lite.wsOwnerGroupName, uuid: lite.wsOwnerGroupId }),
      wsAttributeDefNameLookups: some({ name: lite.wsAttributeDefNameName }),
      values: some({ valueSystem: lite.valueSystem }),
    };
  if (name === "GroupSave") {
    const wsGroupLookup = { groupName: lite.groupLookupName, uuid: lite.groupLookupUuid };
    return {
      ...common,
      wsGroupToSaves: [
        {
          wsGroupLookup,
          saveMode,
          wsGroup: { ...lite, name: lite.groupName, uuid: lite.groupUuid, detail: undefined },
        },
      ],
    };
  }
  if (name === "StemSave") {
    const wsStemLookup = { stemName: lite.stemLookupName, uuid: lite.stemLookupUuid };
    return {
      ...common,
      wsStemToSaves: [{ wsStemLookup, saveMode, wsStem: { ...lite, name: lite.stemName, uuid: lite.stemUuid } }],
    };
  }
  const group = some({ groupName: lite.groupName, uuid: lite.groupUuid });
  const stem = some({ stemName: lite.stemName, uuid: lite.stemUuid });
  const subject = subjectAt(lite, "subject");
  return {
    ...common,
    wsGroupLookup: group,
    wsGroupLookups: group,
    wsStemLookup: stem,
    wsStemLookups: stem,
    subjectLookups: subject,
    wsSubjectLookups: subject,
    privilegeNames: lite.privilegeName,
    replaceAllExisting: undefined,
  };
}
