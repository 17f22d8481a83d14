// The types of the SOAP operations. The WSDL and the answers are both written from this, so they cannot differ.

import type { OperationName } from "./declared/calls";

const ACT_AS = "actAsSubjectLookup:WsSubjectLookup";
const SUBJECTS = "subjectLookups*:WsSubjectLookup";
const SUBJECT_DETAIL = "includeSubjectDetail subjectAttributeNames* params*:WsParam";
const PERIOD = "pointInTimeFrom pointInTimeTo";
const PAGES = "pageSize pageNumber sortString ascending";
const CURSOR = "pageIsCursor pageLastCursorField pageLastCursorFieldType pageCursorFieldIncludesLastRetrieved";
const META = "responseMetadata:WsResponseMeta resultMetadata:WsResultMeta";
const ABOUT_SUBJECT = "resultMetadata:WsResultMeta wsSubject:WsSubject";

/** Each field is text, unless it names its type after a colon. A star makes it repeat. */
const DECLARED: Record<string, string> = {
  groupSave:
    "clientVersion wsGroupToSaves*:WsGroupToSave actAsSubjectLookup:WsSubjectLookup txType includeGroupDetail params*:WsParam",
  groupSaveLite: `clientVersion groupLookupUuid groupLookupName groupUuid groupName displayExtension description saveMode
    actAsSubjectId actAsSubjectSourceId actAsSubjectIdentifier includeGroupDetail paramName0 paramValue0 paramName1
    paramValue1 typeOfGroup alternateName disabledTime enabledTime`,
  addMember: `clientVersion wsGroupLookup:WsGroupLookup ${SUBJECTS} replaceAllExisting ${ACT_AS} fieldName txType
    includeGroupDetail ${SUBJECT_DETAIL} disabledTime enabledTime addExternalSubjectIfNotFound`,
  deleteMember: `clientVersion wsGroupLookup:WsGroupLookup ${SUBJECTS} ${ACT_AS} fieldName txType includeGroupDetail
    ${SUBJECT_DETAIL}`,
  hasMember: `clientVersion wsGroupLookup:WsGroupLookup ${SUBJECTS} memberFilter ${ACT_AS} fieldName includeGroupDetail
    ${SUBJECT_DETAIL} ${PERIOD}`,
  getMembers: `clientVersion wsGroupLookups*:WsGroupLookup memberFilter ${ACT_AS} fieldName includeGroupDetail
    ${SUBJECT_DETAIL} sourceIds* ${PERIOD} ${PAGES} pointInTimeRetrieve ${CURSOR}`,
  getGroups: `clientVersion ${SUBJECTS} memberFilter ${ACT_AS} includeGroupDetail ${SUBJECT_DETAIL} fieldName scope
    wsStemLookup:WsStemLookup stemScope enabled ${PAGES} ${PERIOD} ${CURSOR}`,
  findGroups: `clientVersion wsQueryFilter:WsQueryFilter ${ACT_AS} includeGroupDetail params*:WsParam
    wsGroupLookups*:WsGroupLookup`,
  addMemberResponse: "return:WsAddMemberResults",
  deleteMemberResponse: "return:WsDeleteMemberResults",
  hasMemberResponse: "return:WsHasMemberResults",
  getMembersResponse: "return:WsGetMembersResults",
  getGroupsResponse: "return:WsGetGroupsResults",
  findGroupsResponse: "return:WsFindGroupsResults",
  groupSaveResponse: "return:WsGroupSaveResults",
  groupSaveLiteResponse: "return:WsGroupSaveLiteResult",
  WsGroupToSave: "createParentStemsIfNotExist saveMode wsGroup:WsGroup wsGroupLookup:WsGroupLookup",
  WsGroupLookup: "groupName idIndex uuid",
  WsSubjectLookup: "subjectId subjectIdentifier subjectSourceId",
  WsParam: "paramName paramValue",
  WsGroup: `alternateName description detail:WsGroupDetail disabledTime displayExtension displayName enabled enabledTime
    extension idIndex name typeOfGroup uuid`,
  WsGroupDetail: `attributeNames* attributeValues* compositeType createSubjectId createTime hasComposite isCompositeFactor
    leftGroup:WsGroup modifySubjectId modifyTime rightGroup:WsGroup typeNames*`,
  WsGroupSaveResults: "responseMetadata:WsResponseMeta resultMetadata:WsResultMeta results*:WsGroupSaveResult",
  WsGroupSaveResult: "resultMetadata:WsResultMeta wsGroup:WsGroup",
  WsGroupSaveLiteResult: "responseMetadata:WsResponseMeta resultMetadata:WsResultMeta wsGroup:WsGroup",
  WsStemLookup: "idIndex stemName uuid",
  WsQueryFilter: `ascending enabled groupAttributeName groupAttributeValue groupName groupTypeName groupUuid
    pageCursorFieldIncludesLastRetrieved pageIsCursor pageLastCursorField pageLastCursorFieldType pageNumber pageSize
    queryFilter0:WsQueryFilter queryFilter1:WsQueryFilter queryFilterType queryTerm sortString stemName stemNameScope
    typeOfGroups`,
  WsSubject: "attributeValues* id identifierLookup memberId name resultCode sourceId success",
  WsAddMemberResults: `${META} results*:WsAddMemberResult subjectAttributeNames* wsGroupAssigned:WsGroup`,
  WsAddMemberResult: ABOUT_SUBJECT,
  WsDeleteMemberResults: `${META} results*:WsDeleteMemberResult subjectAttributeNames* wsGroup:WsGroup`,
  WsDeleteMemberResult: ABOUT_SUBJECT,
  WsHasMemberResults: `${META} results*:WsHasMemberResult subjectAttributeNames* wsGroup:WsGroup`,
  WsHasMemberResult: ABOUT_SUBJECT,
  WsGetMembersResults: `${META} results*:WsGetMembersResult subjectAttributeNames*`,
  WsGetMembersResult: "resultMetadata:WsResultMeta wsGroup:WsGroup wsSubjects*:WsSubject",
  WsGetGroupsResults: `${META} results*:WsGetGroupsResult subjectAttributeNames*`,
  WsGetGroupsResult: "resultMetadata:WsResultMeta wsGroups*:WsGroup wsSubject:WsSubject",
  WsFindGroupsResults: `groupResults*:WsGroup ${META}`,
  WsResponseMeta: "millis resultWarnings serverVersion",
  WsResultMeta: "resultCode resultCode2 resultMessage success",
};

export type SoapField = { name: string; repeats: boolean; type: string | undefined };

export const SOAP_TYPES = new Map<string, SoapField[]>(
  Object.entries(DECLARED).map(([type, fields]) => [
    type,
    fields.split(/\s+/).map((field) => {
      const [name = "", type] = field.split(":");
      return { name: name.replace("*", ""), repeats: name.endsWith("*"), type };
    }),
  ]),
);

/** Each takes the parameters of this REST operation. */
export const SOAP_CALLS = new Map<string, OperationName>([
  ["groupSave", "GroupSave"],
  ["groupSaveLite", "GroupSave"],
  ["addMember", "AddMember"],
  ["deleteMember", "DeleteMember"],
  ["hasMember", "HasMember"],
  ["getMembers", "GetMembers"],
  ["getGroups", "GetGroups"],
  ["findGroups", "FindGroups"],
]);

export const SOAP_OPERATIONS = [...SOAP_CALLS.keys()];

/** It follows the suffix of the service's name, as in `GrouperService_v2_5`. */
export const namespaceOf = (service: string): string =>
  `http://soap${service.replace("GrouperService", "")}.ws.grouper.middleware.internet2.edu/xsd`;
