// LDAP as bytes, for what no client would send, and for timing without a client's own work.

import { once } from "node:events";
import { connect } from "node:net";
import { BerReader, BerWriter, TAG } from "@/lib/doors/ldap/ber";
import { Frames } from "@/lib/doors/ldap/frames";

/** An element from its tag and its contents: text, a number, or further elements. */
export function ber(tag, ...contents) {
  const out = new BerWriter();
  if (typeof contents[0] === "string") out.string(contents[0], tag);
  else if (typeof contents[0] === "number") out.integer(contents[0], tag);
  else {
    const body = Buffer.concat(contents.flat());
    const header = Buffer.from([tag, 0x84, 0, 0, 0, 0]);
    header.writeUInt32BE(body.length, 2);
    return Buffer.concat([header, body]);
  }
  return out.take();
}

export const message = (id, ...rest) => ber(0x30, ber(2, id), ...rest);
export const bindRequest = (name, password) => ber(0x60, ber(2, 3), ber(4, name), ber(0x80, password));
export const searchRequest = (filter, base = "dc=muster", attribute = "1.1") =>
  ber(
    0x63,
    ber(4, base),
    ber(10, 2),
    ber(10, 0),
    ber(2, 0),
    ber(2, 0),
    ber(1, 0),
    filter,
    ber(0x30, ber(4, attribute)),
  );

/** `heard` has "ID entry" or "ID CODE" for each response. */
export async function rawClient(port) {
  const socket = connect(port, "127.0.0.1").on("error", () => {});
  const [frames, heard] = [new Frames(), []];
  socket.on("data", (chunk) => {
    frames.push(chunk);
    for (let frame = frames.next(Infinity); frame; frame = frames.next(Infinity)) {
      const reader = new BerReader(frame).enter(TAG.sequence);
      heard.push(
        `${reader.integer()} ${reader.tag === 0x64 ? "entry" : reader.enter(reader.tag).integer(TAG.enumerated)}`,
      );
    }
  });
  await once(socket, "connect");
  return { socket, heard, closed: new Promise((resolve) => socket.once("close", resolve)) };
}
