import { setTimeout as sleep } from "node:timers/promises";
import { createTransport } from "nodemailer";
import { publicUrl, setting } from "@/lib/base/environment";
import { GiveUp } from "./queue";

export const mailIsOn = (): boolean => !!setting("SMTP_URL");

/** The server's name and port, without the password that its address may hold. */
export function mailServer(): string | undefined {
  const url = setting("SMTP_URL");
  return url && URL.canParse(url) ? new URL(url).host : url && "SMTP_URL, which is not a valid address";
}

const TIMEOUTS = { dnsTimeout: 5000, connectionTimeout: 10_000, greetingTimeout: 10_000, socketTimeout: 30_000 };
const WHOLE_MS = 60_000;

/** For a job. Plain text only, so that nobody's name can become markup. */
export async function sendMail(address: string, subject: string, text: string): Promise<void> {
  const from = setting("MUSTER_MAIL_FROM") ?? `Muster <muster@${new URL(publicUrl()).hostname}>`;
  const transport = createTransport({ url: setting("SMTP_URL"), ...TIMEOUTS });
  const tooSlow = sleep(WHOLE_MS, undefined, { ref: false }).then(() => Promise.reject(new Error("it took too long")));
  try {
    await Promise.race([transport.sendMail({ from, to: { name: "", address }, subject, text }), tooSlow]);
  } catch (error) {
    const { responseCode = 0, command = "", response, message } = error as SmtpError;
    const words = response
      ? `The mail server answered “${response.trim()}”`
      : `The mail server could not be reached: ${message}`;
    // A refusal of Muster's own password or sender is the operator's to mend, and the mail should then still go.
    throw responseCode >= 500 && /^(RCPT|DATA)/.test(command) ? new GiveUp(words) : new Error(words);
  } finally {
    transport.close();
  }
}

type SmtpError = Error & { responseCode?: number; command?: string; response?: string };
