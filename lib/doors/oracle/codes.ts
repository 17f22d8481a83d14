// Every code that this dialect sends. Where Oracle publishes none for a case, the nearest stands in, with a true message.
import type { Reason } from "@/lib/model/problems";

export type Fault = { errorcode: string; errormessage: string };

const CODES = {
  groupsMalformed: 21119,
  groupRemovalMalformed: 21120,
  usersMalformed: 21147,
  groupExists: 21140,
  badMembers: 21231,
  noGroup: 21228,
  noUser: 21230,
  groupNotRemoved: 21125,
  noGroupToAddTo: 21021,
  noGroupToRemoveFrom: 21022,
  userNotAdded: 21150,
};

export type FaultName = keyof typeof CODES;

export const fault = (name: FaultName, errormessage: string): Fault => ({
  errorcode: `EPMCSS-${CODES[name]}`,
  errormessage,
});

export const noGroup = (name: string): Fault =>
  fault("noGroup", `Group ${name} does not exist.  Provide a valid groupname.`);

export const noUser = (login: string): Fault =>
  fault("noUser", `User ${login} does not exist.  Provide a valid userlogin.`);

/** The failed item of a user who was to be changed. */
export const userFault =
  (task: string) =>
  ({ userlogin }: { userlogin: string }, { code, message }: Reason): Fault & { userlogin: string } => ({
    userlogin,
    ...(code === "person.notFound" ? noUser(userlogin) : fault("usersMalformed", `Failed to ${task}. ${message}`)),
  });

/** A request that is refused as a whole. Clients read the outcome from the body, so its status is usually 200. */
export class Failure extends Error {
  constructor(
    readonly fault: Fault,
    readonly status = 200,
  ) {
    super(fault.errormessage);
  }
}
