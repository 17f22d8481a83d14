import { z } from "zod";
import { Flag, listOf, Text, Whole } from "@/lib/base/lenient";

const Operation = z.enum(["add", "replace", "delete"]).nullish();

/** The body of `security-bulkUpdateGroup`. LabKey's documentation says `editOperation` where its server takes `method`. */
export const BulkUpdate = z.looseObject({
  groupId: Whole,
  groupName: Text,
  createGroup: Flag,
  method: Operation,
  editOperation: Operation,
  members: listOf(
    z.looseObject({
      userId: Whole,
      groupId: Whole,
      email: Text,
      firstName: Text,
      lastName: Text,
      displayName: Text,
      phone: Text,
      mobile: Text,
      pager: Text,
      im: Text,
      description: Text,
    }),
  ),
});
