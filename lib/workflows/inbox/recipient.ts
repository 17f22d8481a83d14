import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { firstRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { loadAccess } from "@/lib/access/access";
import { HAS_MAILBOX } from "@/lib/auth/link-mail";
import { sendMail } from "@/lib/jobs/mail";
import { NAME } from "@/lib/read/people/person-sql";

export type Recipient = { access: Access; send(subject: string, paragraphs: (string | false | null)[]): Promise<void> };

/** Someone who can be mailed, with the rights that they have as the mail is written. */
export async function recipient(personId: number | null): Promise<Recipient | undefined> {
  const person = await firstRow<{ email: string; name: string }>(
    db(),
    sql`select p.email, ${NAME} as name from person p where p.id = ${personId} and ${HAS_MAILBOX}`,
  );
  return (
    person && {
      access: await loadAccess({ personId, door: "console" }),
      send: (subject, paragraphs) =>
        sendMail(person.email, subject, `Hello ${person.name},\n\n${paragraphs.filter(Boolean).join("\n\n")}\n`),
    }
  );
}
