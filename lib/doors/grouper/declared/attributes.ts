// The parameters of the calls on a group's attributes.
import { declare, OFF, within } from "./declare";

const ONLY_GROUPS = { why: "Only a group has attributes here." };
const BY_NAME = { why: "Say which attribute by its name, and which group." };
const ONLY_ASSIGN = { why: "An attribute has no other action.", unless: ["assign"] };
const NO_SUBJECTS = { "includeSubjectDetail subjectAttributeNames": "The answer holds no subject." };

const BATCH = {
  takes: "wsOwnerGroupLookups wsAttributeDefNameLookups wsAttributeDefNameLookups.name",
  refused: {
    [`wsOwnerStemLookups wsOwnerSubjectLookups wsOwnerMembershipLookups wsOwnerMembershipAnyLookups
      wsOwnerAttributeDefLookups wsOwnerAttributeAssignLookups`]: ONLY_GROUPS,
    [`wsAttributeAssignLookups ${within("wsAttributeDefNameLookups", "uuid idIndex")}`]: BY_NAME,
    actions: ONLY_ASSIGN,
  },
};

const LITE = {
  takes: "wsOwnerGroupName wsOwnerGroupId wsAttributeDefNameName",
  refused: {
    [`wsOwnerStemName wsOwnerStemId wsOwnerSubjectId wsOwnerSubjectSourceId wsOwnerSubjectIdentifier wsOwnerMembershipId
      wsOwnerMembershipAnyGroupName wsOwnerMembershipAnyGroupId wsOwnerMembershipAnySubjectId
      wsOwnerMembershipAnySubjectSourceId wsOwnerMembershipAnySubjectIdentifier wsOwnerAttributeDefName
      wsOwnerAttributeDefId wsOwnerAttributeAssignId`]: ONLY_GROUPS,
    "wsAttributeAssignId attributeAssignId wsAttributeDefNameId": BY_NAME,
    action: ONLY_ASSIGN,
  },
};

const ONLY_TEXT = { why: "Give the value as valueSystem." };
const NO_REPLACING = { why: "Remove each attribute by its name." };

export const AssignAttributes = declare("AssignAttributes", {
  does: "Sets or removes [attributes](#attributes) of groups: all that it names, or none.",
  takes: "attributeAssignType attributeAssignOperation attributeAssignValueOperation includeGroupDetail",
  harmless: NO_SUBJECTS,
  refused: {
    "assignmentNotes assignmentEnabledTime assignmentDisabledTime": { why: "An attribute has no notes or dates." },
    delegatable: { why: "An attribute is not delegated.", unless: OFF },
  },
  batch: {
    takes: `${BATCH.takes} values values.valueSystem`,
    refused: {
      ...BATCH.refused,
      [within("values", "id valueFormatted")]: ONLY_TEXT,
      "attributeDefsToReplace actionsToReplace attributeDefTypesToReplace": NO_REPLACING,
    },
  },
  lite: { takes: `${LITE.takes} valueSystem`, refused: { ...LITE.refused, "valueId valueFormatted": ONLY_TEXT } },
});

const NOT_NESTED = { why: "An attribute has no attributes of its own." };

export const GetAttributeAssignments = declare("GetAttributeAssignments", {
  does: "Lists attributes by group, by name or by both.",
  takes: "attributeAssignType theValue enabled includeGroupDetail",
  harmless: {
    ...NO_SUBJECTS,
    "includeAssignmentsOnAssignments includeAssignmentsFromAssignments": "There are none to include.",
  },
  refused: {
    attributeDefValueType: { why: "Every value is text.", unless: ["string"] },
    attributeDefType: { why: "There is no other type.", unless: ["attr"] },
  },
  batch: {
    takes: BATCH.takes,
    refused: {
      ...BATCH.refused,
      wsAttributeDefLookups: BY_NAME,
      [`wsAssignAssignOwnerAttributeAssignLookups wsAssignAssignOwnerAttributeDefLookups
        wsAssignAssignOwnerAttributeDefNameLookups wsAssignAssignOwnerActions`]: NOT_NESTED,
    },
  },
  lite: {
    takes: LITE.takes,
    refused: {
      ...LITE.refused,
      "wsAttributeDefName wsAttributeDefId": BY_NAME,
      [`wsAssignAssignOwnerAttributeAssignId wsAssignAssignOwnerIdOfAttributeDef wsAssignAssignOwnerNameOfAttributeDef
        wsAssignAssignOwnerIdOfAttributeDefName wsAssignAssignOwnerNameOfAttributeDefName wsAssignAssignOwnerAction`]:
        NOT_NESTED,
    },
  },
});
