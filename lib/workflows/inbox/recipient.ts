import type { Access } from "@/lib/access/access";
import { loadAccess } from "@/lib/access/access";
import { mailboxOf } from "@/lib/auth/link-mail";
import { sendMail } from "@/lib/jobs/mail";

export type Recipient = { access: Access; send(subject: string, paragraphs: (string | false | null)[]): Promise<void> };

/** Someone who can be mailed, with the rights that they have as the mail is written. */
export async function recipient(personId: number | null): Promise<Recipient | undefined> {
  const person = await mailboxOf(personId);
  return (
    person && {
      access: await loadAccess({ personId, door: "console" }),
      send: (subject, paragraphs) =>
        sendMail(person.email, subject, `Hello ${person.name},\n\n${paragraphs.filter(Boolean).join("\n\n")}\n`),
    }
  );
}
