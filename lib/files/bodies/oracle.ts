import { z } from "zod";
import { listOf, Text } from "@/lib/base/lenient";

const Members = z.looseObject({
  users: listOf(z.looseObject({ userlogin: Text })),
  groups: listOf(z.looseObject({ groupname: Text })),
});

export const OracleGroup = z.looseObject({ groupname: Text, description: Text, members: Members.nullish() });

/** The body of `v2/groups/add`. */
export const AddGroups = z.looseObject({
  groups: z.array(OracleGroup),
});
