import { createTransport } from "nodemailer";
import { publicUrl, setting } from "@/lib/base/environment";

export const mailIsOn = (): boolean => !!setting("SMTP_URL");

/** Plain text only, so that nobody's name can become markup. */
export async function sendMail(address: string, subject: string, text: string): Promise<void> {
  const from = setting("MUSTER_MAIL_FROM") ?? `Muster <muster@${new URL(publicUrl()).hostname}>`;
  await createTransport(setting("SMTP_URL")).sendMail({ from, to: { name: "", address }, subject, text });
}
