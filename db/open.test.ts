import { connect, createServer } from "node:net";
import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { listen } from "@/lib/testing/loopback";
import { withSite } from "@/lib/testing/site";
import { connected, db, disconnect } from "./connection";
import { lower } from "./letter-case";
import { open } from "./open";
import { onlyRow } from "./sql";

withSite({ emptyEach: false, locale: "C" });

const ask = async (value) => (await onlyRow(db(), sql`select ${value} as value`)).value;

test("letters are lowered in a database whose own locale knows only ASCII", async () => {
  const text = sql`${"ÅSA, İzmir, ΟΔΟΣ, Straße"}::text`;
  expect(await ask(sql`lower(${text})`)).toBe("Åsa, İzmir, ΟΔΟΣ, straße");
  expect(await ask(lower(text))).toBe("åsa, izmir, οδοσ, straße");
});

test("JIT is off even outside a transaction, but a pooler that refuses the setting is used without it", async () => {
  const { url } = connected();
  const source = sql`(select source from pg_settings where name = 'jit')`;
  expect([await ask(sql`current_setting('jit')`), await ask(source)]).toEqual(["off", "client"]);

  const address = new URL(url);
  const { port, hostname } = address;
  const pooler = await listen(
    createServer((near) =>
      near.once("data", (startup) => {
        if (startup.includes("\0jit\0")) return near.end(errorResponse("unsupported startup parameter: jit"));
        const far = connect(port, hostname).on("error", () => {});
        far.write(startup);
        near.pipe(far).pipe(near);
      }),
    ),
  );
  address.host = `127.0.0.1:${pooler.port}`;
  await disconnect();
  await open(address.href, "db/migrations");
  expect(await ask(source)).not.toBe("client");
  await disconnect();
  await pooler.stop();
});

function errorResponse(message) {
  const packet = Buffer.from(`E\0\0\0\0SFATAL\0C08P01\0M${message}\0\0`);
  packet.writeInt32BE(packet.length - 1, 1);
  return packet;
}
