import type { ReactNode } from "react";
import { inboxCounts } from "@/app/_support/reads";
import { signedIn } from "@/app/_support/session";
import { ChangesProvider } from "@/components/changes/changes-context";
import { ConsoleProvider } from "@/components/shell/console-context";
import { FocusKeeper } from "@/components/shell/focus-keeper";
import { Sidebar } from "@/components/shell/sidebar";
import {
  administersAFolder,
  creatableKinds,
  editsMembers,
  holdsEverywhere,
  keepsPeople,
  mayAddPeople,
  mayImport,
} from "@/lib/access/policy";
import { ldapSettings } from "@/lib/base/ldap-settings";
import { mailIsOn } from "@/lib/jobs/mail";
import { loginOf, nameOf } from "@/lib/model/person";
import { readPerson } from "@/lib/read/people/read";
import {
  addPastedAction,
  addressesAction,
  changeAction,
  changeEachAction,
  changeGroupsAction,
  changeMembershipsAction,
  changePeopleAction,
  countFilterAction,
  countRuleAction,
  createWithMembersAction,
  explainAction,
  filterFieldsAction,
  inviteAction,
  readPastedAction,
  signOutAction,
  subfoldersAction,
  suggestAction,
  undoAction,
} from "./actions";
import { askAction } from "./inbox/actions";

const actions = {
  change: changeAction,
  changeEach: changeEachAction,
  addPasted: addPastedAction,
  readPasted: readPastedAction,
  createWithMembers: createWithMembersAction,
  changeMemberships: changeMembershipsAction,
  changePeople: changePeopleAction,
  changeGroups: changeGroupsAction,
  undo: undoAction,
  suggest: suggestAction,
  subfolders: subfoldersAction,
  countRule: countRuleAction,
  filterFields: filterFieldsAction,
  countFilter: countFilterAction,
  explain: explainAction,
  addresses: addressesAction,
  invite: inviteAction,
  ask: askAction,
};

export default async function ConsoleLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const access = await signedIn();
  const [person, inbox] = await Promise.all([readPerson(access, access.actor.personId ?? 0), inboxCounts()]);
  const waiting = inbox.requests + inbox.reviews + inbox.failures + inbox.connections;
  const viewer = {
    id: person.id,
    name: nameOf(person),
    login: loginOf(person),
    sysadmin: access.sysadmin,
    timeZone: access.settings.timeZone,
    mailIsOn: mailIsOn(),
    ldapIsOn: !!ldapSettings(),
    mayAddPeople: mayAddPeople(access),
    creatableKinds: creatableKinds(access),
  };
  const reach = {
    inbox: waiting + inbox.own > 0 || administersAFolder(access),
    people: editsMembers(access),
    import: mayImport(access),
    connections: access.sysadmin,
    newFolder: holdsEverywhere(access, "create"),
    newPerson: keepsPeople(access),
  };
  return (
    <ConsoleProvider actions={actions} viewer={viewer}>
      <ChangesProvider>
        <div className="min-h-dvh lg:flex">
          <Sidebar reach={reach} waiting={waiting} signOut={signOutAction} />
          <main
            id="content"
            tabIndex={-1}
            className="outline-none mx-auto w-full max-w-[84rem] min-w-0 px-4 pt-5 pb-[calc(var(--bar,0px)+6rem)] sm:px-8 lg:pt-6 print:max-w-none print:p-0"
          >
            {children}
          </main>
        </div>
        <FocusKeeper />
      </ChangesProvider>
    </ConsoleProvider>
  );
}
