// The parameters of the calls on groups and stems themselves.
import { CURSOR, CURSOR_TYPE, DETAILS, declare, GROUP, PAGES, STEM, SUBJECT, within } from "./declare";

const DERIVED = "They follow from the other fields.";
const ITEM = "saveMode createParentStemsIfNotExist";
const GROUP_FIELDS = "displayExtension description typeOfGroup alternateName enabledTime disabledTime";

export const GroupSave = declare("GroupSave", {
  does: "Saves, [moves or copies](#moving-and-copying) groups. An `idIndex` for a new group is refused.",
  takes: "includeGroupDetail",
  batch: {
    takes: `wsGroupToSaves txType ${within("wsGroupToSaves", `wsGroupLookup ${ITEM}`)}
      ${within("wsGroupToSaves.wsGroup", `name uuid idIndex ${GROUP_FIELDS} detail`)}`,
    harmless: { [within("wsGroupToSaves.wsGroup", "extension displayName enabled")]: DERIVED },
  },
  lite: { takes: `groupLookupName groupLookupUuid ${GROUP} saveMode ${GROUP_FIELDS}` },
});

export const GroupDelete = declare("GroupDelete", {
  does: "Deletes groups.",
  takes: "includeGroupDetail",
  batch: { takes: "wsGroupLookups txType" },
  lite: { takes: GROUP },
});

const GROUP_FILTER = `queryFilterType ${GROUP} stemName stemNameScope groupAttributeName groupAttributeValue groupTypeName
  typeOfGroups enabled ${PAGES} ${CURSOR}`;
const NO_TERM = { why: "No type of filter reads it. Use FIND_BY_GROUP_NAME_APPROXIMATE with groupName." };

export const FindGroups = declare("FindGroups", {
  does: "Finds groups. Each type of filter reads only the fields that belong to it.",
  takes: "includeGroupDetail",
  batch: {
    takes: `wsGroupLookups wsQueryFilter ${within("wsQueryFilter", `${GROUP_FILTER} queryFilter0 queryFilter1`)}`,
    harmless: { "wsQueryFilter.pageLastCursorFieldType": CURSOR_TYPE },
    refused: { "wsQueryFilter.queryTerm": NO_TERM },
  },
  lite: { takes: GROUP_FILTER, harmless: { pageLastCursorFieldType: CURSOR_TYPE }, refused: { queryTerm: NO_TERM } },
});

export const StemSave = declare("StemSave", {
  does: "Saves, [moves or copies](#moving-and-copying) stems. A `uuid` or an `idIndex` for a new stem is refused.",
  batch: {
    takes: `wsStemToSaves txType ${within("wsStemToSaves", `wsStemLookup ${ITEM}`)}
      ${within("wsStemToSaves.wsStem", "name uuid idIndex displayExtension description")}`,
    harmless: { [within("wsStemToSaves.wsStem", "extension displayName")]: DERIVED },
    refused: { "wsStemToSaves.wsStem.alternateName": { why: "A stem has only one name." } },
  },
  lite: { takes: `stemLookupName stemLookupUuid ${STEM} displayExtension description saveMode` },
});

export const StemDelete = declare("StemDelete", {
  does: "Deletes empty stems.",
  batch: { takes: "wsStemLookups txType" },
  lite: { takes: STEM },
});

const STEM_FILTER = `stemQueryFilterType ${STEM} parentStemName parentStemNameScope stemAttributeName stemAttributeValue
  ${PAGES} ${CURSOR}`;

export const FindStems = declare("FindStems", {
  does: "Finds stems. A `stemAttributeName` that is not one of a stem’s own fields is refused.",
  batch: {
    takes: `wsStemLookups wsStemQueryFilter ${within("wsStemQueryFilter", `${STEM_FILTER} stemQueryFilter0 stemQueryFilter1`)}`,
    harmless: { "wsStemQueryFilter.pageLastCursorFieldType": CURSOR_TYPE },
  },
  lite: { takes: STEM_FILTER, harmless: { pageLastCursorFieldType: CURSOR_TYPE } },
});

const PRIVILEGES = {
  batch: { takes: "wsGroupLookup wsStemLookup wsSubjectLookups privilegeNames" },
  lite: { takes: `${GROUP} ${STEM} ${SUBJECT} privilegeName` },
};

export const AssignGrouperPrivileges = declare("AssignGrouperPrivileges", {
  does: "Gives or revokes privileges on a group or a stem.",
  takes: `privilegeType allowed ${DETAILS}`,
  ...PRIVILEGES,
  batch: { takes: `${PRIVILEGES.batch.takes} replaceAllExisting txType` },
});

export const GetGrouperPrivileges = declare("GetGrouperPrivileges", {
  does: "Lists the privileges of one subject, or on one group or stem. Grouper itself has only the Lite form.",
  takes: `privilegeType ${DETAILS}`,
  ...PRIVILEGES,
});
