// A Lite request is a batch of one with its fields flattened. This unfolds it, so that operations know only batches.
import { type Fields, tidyFields } from "./fields";
import type { OperationName } from "./operations";

const LITE_FIELD = new RegExp(
  `^(${[
    "clientVersion|param(Name|Value)[01]|(actAsS|s)ubject(Id|Identifier|SourceId)|include(Group|Subject)Detail",
    "(group|stem)(Lookup)?(Name|Uuid)|displayExtension|description|saveMode|typeOfGroups?|alternateName|(en|dis)abledTime",
    "subjectAttributeNames|fieldName|memberFilter|sourceIds|searchString|scope|stemScope|enabled|pointInTime(From|To)",
    "page(Size|Number)|sortString|ascending|privilege(Name|Type)|allowed|(stemQ|q)ueryFilterType|groupTypeName",
    "(group|stem)Attribute(Name|Value)|parentStemName|(parentS|s)temNameScope",
  ].join("|")})$`,
);

export const isLiteField = (name: string): boolean => LITE_FIELD.test(name);

function some(fields: Fields): Fields | undefined {
  const given = tidyFields(fields);
  return Object.keys(given).length > 0 ? given : undefined;
}

export function batchOf(name: OperationName, lite: Fields): Fields {
  const common = {
    ...lite,
    actAsSubjectLookup: some({
      subjectId: lite.actAsSubjectId,
      subjectIdentifier: lite.actAsSubjectIdentifier,
      subjectSourceId: lite.actAsSubjectSourceId,
    }),
    params: [0, 1].map((index) => ({ paramName: lite[`paramName${index}`], paramValue: lite[`paramValue${index}`] })),
  };
  const { saveMode } = lite;
  if (name === "FindGroups") return { ...common, wsQueryFilter: lite };
  if (name === "FindStems") return { ...common, wsStemQueryFilter: lite };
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
  const subject = some({
    subjectId: lite.subjectId,
    subjectIdentifier: lite.subjectIdentifier,
    subjectSourceId: lite.subjectSourceId,
  });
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
