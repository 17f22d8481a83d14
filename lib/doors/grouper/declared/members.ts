// The parameters of the calls about who is in what.
import { CURSOR, CURSOR_TYPE, DETAILS, declare, GROUP, NO_CURSOR, OFF, PAGES, STEM, SUBJECT } from "./declare";

const LIST = "fieldName memberFilter";
const PERIOD = "pointInTimeFrom pointInTimeTo";
const ONE_GROUP = { takes: "wsGroupLookup subjectLookups" };
const ONE_MEMBER = { takes: `${GROUP} ${SUBJECT}` };

export const AddMember = declare("AddMember", {
  does: "Adds members to a group, or holders to one of its privileges.",
  takes: `fieldName enabledTime disabledTime ${DETAILS}`,
  harmless: { addExternalSubjectIfNotFound: "Nobody is created, and a subject that is not found fails its item." },
  batch: { takes: `${ONE_GROUP.takes} replaceAllExisting txType` },
  lite: ONE_MEMBER,
});

export const DeleteMember = declare("DeleteMember", {
  does: "Removes members or holders.",
  takes: `fieldName ${DETAILS}`,
  batch: { takes: `${ONE_GROUP.takes} txType` },
  lite: ONE_MEMBER,
});

export const HasMember = declare("HasMember", {
  does: "Says whether each subject is in a group.",
  takes: `${LIST} ${PERIOD} ${DETAILS}`,
  batch: ONE_GROUP,
  lite: ONE_MEMBER,
});

export const GetMembers = declare("GetMembers", {
  does: "Lists the members of groups.",
  takes: `${LIST} sourceIds ${PERIOD} pointInTimeRetrieve ${PAGES} ${CURSOR} ${DETAILS}`,
  harmless: { pageLastCursorFieldType: CURSOR_TYPE },
  batch: { takes: "wsGroupLookups" },
  lite: { takes: GROUP },
});

export const GetGroups = declare("GetGroups", {
  does: "Lists the groups of subjects. `scope` is how their names begin, where `%` stands for anything.",
  takes: `${LIST} scope stemScope enabled ${PERIOD} ${PAGES} ${CURSOR} ${DETAILS}`,
  harmless: { pageLastCursorFieldType: CURSOR_TYPE },
  batch: { takes: "subjectLookups wsStemLookup" },
  lite: { takes: `${SUBJECT} ${STEM}` },
});

export const GetSubjects = declare("GetSubjects", {
  does: "Looks up or searches for subjects. With a group, it gives only those who are in it.",
  takes: `searchString sourceIds ${LIST} ${DETAILS}`,
  batch: { takes: "wsSubjectLookups wsGroupLookup" },
  lite: ONE_MEMBER,
});

const ONLY_GROUPS = { why: "Only groups have members. GetGrouperPrivileges lists the privileges on a stem." };
const NO_SERVICES = { why: "Muster has no services." };
const BY_MEMBER = "Page by member with GetMembers.";

export const GetMemberships = declare("GetMemberships", {
  does: "Lists the memberships of groups or of subjects, sorted by group. A `fieldType` that is not that of `fieldName` is refused.",
  takes: `${LIST} fieldType sourceIds scope stemScope enabled ${PERIOD} pointInTimeRetrieve ${PAGES} ${DETAILS}`,
  harmless: NO_CURSOR.harmless,
  refused: {
    ...NO_CURSOR.refused,
    membershipIds: { why: "Ask by group and subject." },
    serviceRole: NO_SERVICES,
    [`pageSizeForMember pageNumberForMember sortStringForMember ascendingForMember pageLastCursorFieldForMember
      pageLastCursorFieldTypeForMember`]: { why: BY_MEMBER },
    "pageIsCursorForMember pageCursorFieldIncludesLastRetrievedForMember": { why: BY_MEMBER, unless: OFF },
  },
  batch: {
    takes: "wsGroupLookups wsSubjectLookups wsStemLookup",
    refused: { "wsOwnerStemLookups wsOwnerAttributeDefLookups": ONLY_GROUPS, serviceLookup: NO_SERVICES },
  },
  lite: {
    takes: `${ONE_MEMBER.takes} ${STEM}`,
    refused: {
      "ownerStemName ownerStemUuid nameOfOwnerAttributeDef ownerAttributeDefUuid": ONLY_GROUPS,
      "serviceId serviceName": NO_SERVICES,
    },
  },
});
