import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { db } from "@/db/connection";
import { rows } from "@/db/sql";
import {
  accessOf,
  add,
  codesOf,
  deleteGroup,
  editGroup,
  given,
  must,
  person,
  record,
  remove,
  root,
  withSite,
} from "@/lib/testing/site";
import { crowd } from "@/lib/testing/sources";
import { withTargets } from "@/lib/testing/targets";
import { erase } from "@/lib/workflows/erase/erase";
import { listDeliveries, replayDelivery, sendTestEvent } from "./deliveries";
import { connectTarget } from "./edit";
import { listTargets } from "./read";

withSite();
const newTarget = withTargets();

const told = (events) =>
  events.map(
    ({ data: { group, added, removed } }) =>
      `${group} ${added.map(({ email }) => `+${email[0]}`).join("")}${removed.map(({ email }) => `-${email[0]}`).join("")}`,
  );

async function hooked(groups) {
  await given(groups);
  const target = await newTarget("webhook");
  await target.push();
  return target;
}

test("it starts with everyone, tells of effective members, and splits a large change", async () => {
  const { far, push } = await hooked({ team: ["ada"], "out:lab": ["@team"], many: crowd(250) });
  const { uuid } = await record("ada");
  expect(far.events).toEqual([
    {
      id: expect.stringMatching(/^msg_[^.]+$/),
      type: "members.changed",
      timestamp: expect.stringMatching(/^\d{4}-.*Z$/),
      data: { group: "out:lab", added: [{ uuid, email: "ada@example.org", username: null }], removed: [] },
    },
  ]);
  await must(root, add("out:lab", "ada"), add("team", "@many"));
  await push();
  expect(far.events.map(({ data }) => data.added.length)).toEqual([1, 100, 100, 50]);
});

test("a refused event keeps its id, and holds up the later ones of its own group only", async () => {
  const { id, far, push, states } = await hooked({ "out:a": ["ada"], "out:b": ["bo"] });
  far.events.length = 0;
  far.intercept = ({ data }) => (data.group === "out:a" ? { status: 500, body: "The disk is full" } : undefined);
  for (const intent of [add("out:a", "bo"), remove("out:a", "bo"), add("out:b", "ada")]) {
    await must(root, intent);
    await push();
  }
  expect([told(far.events), await states()]).toEqual([["out:b +a"], { "out:a": "failed", "out:b": "inStep" }]);
  const failed = (await listDeliveries(await accessOf(), id)).find(({ error }) => error);
  expect(failed).toMatchObject({ status: 500, error: expect.stringContaining("The disk is full") });
  far.intercept = undefined;
  await push();
  expect([told(far.events), far.events[1].id]).toEqual([["out:b +a", "out:a +b", "out:a -b"], failed.messageId]);
});

test("when a path passes from one group to another, the receiver is left with the right members under each", async () => {
  const { far, push } = await hooked({ "out:a": ["ada", "bo"], "out:b": ["bo", "cy"] });
  await must(root, deleteGroup("out:b"));
  await must(root, editGroup("out:a", { name: "b" }));
  await push();
  expect([far.namesIn("out:a"), far.namesIn("out:b")]).toEqual([[], ["ada", "bo"]]);
});

test("replay sends the later events too, so that it cannot bring a leaver back", async () => {
  const { id, far, push } = await hooked({ "out:lab": ["ada", "bo"] });
  await must(root, remove("out:lab", "bo"));
  await push();
  const sent = far.events.splice(0);
  await replayDelivery(await accessOf(), id, (await listDeliveries(await accessOf(), id)).at(-1).id);
  await push();
  expect([far.events, far.namesIn("out:lab")]).toEqual([sent, ["ada"]]);
  await expect(replayDelivery(await accessOf(), id, 0)).rejects.toThrow("no such delivery");
});

test("a redirect is a failure, and 410 pauses the target until it is resumed", async () => {
  const { far, push, show, edit, run } = await hooked({ "out:lab": ["ada", "bo"] });
  await must(root, remove("out:lab", "bo"));
  far.intercept = () => ({ status: 302, headers: { location: far.url } });
  await push();
  expect([(await show()).trouble, far.attempts.length]).toEqual(["failed", 2]);
  far.intercept = () => ({ status: 410 });
  await push();
  await expect(run()).rejects.toThrow("Resume it first");
  far.intercept = undefined;
  await edit({ paused: false });
  await push();
  expect(far.namesIn("out:lab")).toEqual(["ada"]);
});

test("a test event is in the log, and a target that cannot be reached or signed for is not saved", async () => {
  const { id, far } = await hooked({ "out:lab": [] });
  const access = await accessOf();
  expect(await sendTestEvent(access, id)).toMatchObject({ type: "test", status: 204 });
  const connect = (secret, url = far.url) =>
    connectTarget(access, { name: "Other", kind: "webhook", secret, settings: { url } });
  await expect(connect("whsec_b3RoZXI=")).rejects.toThrow("The signature is wrong");
  await expect(connect("plain")).rejects.toThrow("whsec_");
  expect((await listTargets(access)).map(({ name, secret }) => [name, secret])).toEqual([["webhook", "set"]]);
});

test("an erased person is still taken out by the uuid that the receiver knows, and then leaves every table", async () => {
  const { far, push } = await hooked({ "out:lab": ["ada", "zed"] });
  const { uuid, id } = await record("zed");
  far.intercept = () => "drop";
  await must(root, { type: "person.delete", person: person("zed") });
  await push();
  expect(codesOf(await erase(await accessOf(), { id }, {}))).toContain("erase.notLetGo");
  const stored = async () =>
    JSON.stringify(
      await rows(db(), sql`select d::text from delivery d union all select a::text from remote_account a`),
    );
  expect(await stored()).not.toContain("zed");
  far.intercept = undefined;
  await push();
  expect([far.namesIn("out:lab"), (await stored()).includes(uuid)]).toEqual([["ada"], false]);
});
