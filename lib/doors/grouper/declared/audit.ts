import { declare, NO_CURSOR } from "./declare";

const NO_DEFINITIONS = { why: "Attributes have no entries of their own. Ask about the group." };
const FORMER = { why: "It belongs to an early form of this request. Use the parameter without Owner in its name." };

export const GetAuditEntries = declare("GetAuditEntries", {
  does: "Lists [what History holds](#audit) of memberships, groups and stems.",
  takes: "auditType auditActionId fromDate toDate pageSize pageNumber ascending",
  harmless: NO_CURSOR.harmless,
  refused: {
    ...NO_CURSOR.refused,
    afterAuditEntryId: { why: "Page this list with pageNumber." },
    sortString: {
      why: "Entries are in the order of time.",
      unless: ["createdOn", "createdOnDb", "lastUpdatedDb", "timestamp"],
    },
    "pointInTimeFrom pointInTimeTo": { why: "Use fromDate and toDate." },
  },
  batch: {
    takes: "wsGroupLookup wsStemLookup wsSubjectLookup actionsPerformedByWsSubjectLookup",
    refused: {
      [`wsAttributeDefLookup wsAttributeDefNameLookup wsOwnerAttributeDefLookup wsOwnerAttributeDefLookups
        wsOwnerAttributeDefNameLookup wsOwnerAttributeDefNameLookups`]: NO_DEFINITIONS,
      [`wsOwnerGroupLookup wsOwnerGroupLookups wsOwnerStemLookup wsOwnerStemLookups wsOwnerSubjectLookup
        wsOwnerSubjectLookups`]: FORMER,
    },
  },
  lite: {
    takes: `wsGroupName wsGroupId wsStemName wsStemId wsSubjectId wsSubjectIdentifier wsSubjectSourceId
      actionsPerformedByWsSubjectId actionsPerformedByWsSubjectIdentifier actionsPerformedByWsSubjectSourceId`,
    refused: {
      [`wsAttributeDefName wsAttributeDefId wsAttributeDefNameName wsAttributeDefNameId wsOwnerAttributeDefName
        wsOwnerAttributeDefId wsOwnerAttributeDefNameName wsOwnerAttributeDefNameId`]: NO_DEFINITIONS,
      [`wsOwnerGroupName wsOwnerGroupId wsOwnerStemName wsOwnerStemId wsOwnerSubjectId wsOwnerSubjectSourceId
        wsOwnerSubjectIdentifier`]: FORMER,
    },
  },
});
