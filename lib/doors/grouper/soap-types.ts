// The types of the two SOAP operations. The WSDL and the answers are both written from this, so they cannot differ.

/** Each field is text, unless it names its type after a colon. A star makes it repeat. */
const DECLARED: Record<string, string> = {
  groupSave:
    "clientVersion wsGroupToSaves*:WsGroupToSave actAsSubjectLookup:WsSubjectLookup txType includeGroupDetail params*:WsParam",
  groupSaveLite: `clientVersion groupLookupUuid groupLookupName groupUuid groupName displayExtension description saveMode
    actAsSubjectId actAsSubjectSourceId actAsSubjectIdentifier includeGroupDetail paramName0 paramValue0 paramName1
    paramValue1 typeOfGroup alternateName disabledTime enabledTime`,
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

export const SOAP_OPERATIONS = ["groupSave", "groupSaveLite"];

/** It follows the suffix of the service's name, as in `GrouperService_v2_5`. */
export const namespaceOf = (service: string): string =>
  `http://soap${service.replace("GrouperService", "")}.ws.grouper.middleware.internet2.edu/xsd`;
