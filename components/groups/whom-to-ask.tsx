import { Fragment, type ReactNode } from "react";
import { mailTo } from "@/components/members/mail-to";
import type { Contact } from "@/lib/read/groups/contacts";

/** "Ada Byrne or Bo Li", each a link that begins a mail with this subject. */
export function WhomToAsk({ contacts = [], subject }: { contacts?: Contact[]; subject: string }): ReactNode {
  if (contacts.length === 0) return "an administrator";
  return contacts.map(({ id, name, email }, index) => (
    <Fragment key={id}>
      {index > 0 && (index === contacts.length - 1 ? " or " : ", ")}
      {email ? (
        <a href={mailTo([email], subject)} className="link">
          {name}
        </a>
      ) : (
        name
      )}
    </Fragment>
  ));
}
