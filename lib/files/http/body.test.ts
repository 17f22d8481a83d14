import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { Busy } from "@/db/gate";
import { claim, inTurn } from "@/lib/files/turns";
import { receiveFile } from "./body";

const LARGE = randomBytes(3 * 1024 * 1024 + 17);
const requestOf = (body) => new Request("http://localhost/", { method: "POST", body, duplex: "half" });
const received = (body) => inTurn(() => receiveFile(requestOf(body)), 50);

test("a sender who stalls holds up nobody, and is read whole in the end", async () => {
  let sender;
  const stalled = received(new ReadableStream({ start: (controller) => (sender = controller) }));
  sender.enqueue(LARGE);
  expect((await received(LARGE)).equals(LARGE)).toBe(true);
  sender.enqueue(Buffer.from("end"));
  sender.close();
  expect((await stalled).equals(Buffer.concat([LARGE, Buffer.from("end")]))).toBe(true);
});

test("during a large input another waits and is then told to come back, while smaller ones pass", async () => {
  let finish;
  const working = inTurn(async () => {
    await claim(LARGE.length);
    await new Promise((resolve) => {
      finish = resolve;
    });
    throw new Error("Even a failure gives up its turn.");
  });
  await expect(received(LARGE)).rejects.toBeInstanceOf(Busy);
  expect(await received(LARGE.subarray(0, 1_000_000))).toHaveLength(1_000_000);
  finish();
  await expect(working).rejects.toThrow();
  expect(await received(LARGE)).toHaveLength(LARGE.length);
});
