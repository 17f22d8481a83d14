import { once } from "node:events";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { expect, test } from "./site";

/** An SMTP server on loopback for this file. */
export function withMailbox() {
  const mailbox = {
    url: "",
    messages: [],
    /** By address, the code with which it is refused. */
    refusals: {},
    async next(name, subject) {
      const find = () =>
        mailbox.messages.findIndex(({ to, body }) => to === `${name}@example.org` && body.includes(subject));
      await expect.poll(find).not.toBe(-1);
      return mailbox.messages.splice(find(), 1)[0].body;
    },
  };
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: ["STARTTLS"],
    disableReverseLookup: true,
    onRcptTo({ address }, _session, done) {
      const responseCode = mailbox.refusals[address];
      done(responseCode && Object.assign(new Error("Not this mailbox"), { responseCode }));
    },
    async onData(stream, session, done) {
      const body = (await text(stream))
        .replaceAll("=\r\n", "")
        .replace(/=([0-9A-F]{2})/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
      mailbox.messages.push({ to: session.envelope.rcptTo[0].address, body });
      done();
    },
  });
  test.beforeAll(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    mailbox.url = `smtp://127.0.0.1:${server.server.address().port}`;
  });
  test.afterAll(() => new Promise((resolve) => server.close(resolve)));
  return mailbox;
}
