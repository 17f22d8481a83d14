// Mail that does not arrive, and uses of a group that its admins did not make: both must be seen by whoever can mend them.

import { inspect } from "./support/inspect";
import { withMailbox } from "./support/mail";
import { ADMIN } from "./support/server";
import {
  become,
  button,
  choose,
  confirm,
  expect,
  given,
  open,
  openTab,
  review,
  section,
  signIn,
  test,
  toast,
  withMuster,
} from "./support/site";

const mailbox = withMailbox();
const site = withMuster(() => ({ SMTP_URL: mailbox.url }));

const post = async (route, body) =>
  (
    await site.request(route, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(body),
    })
  ).json();

test("each invitation is tried alone, the inviter is told who was not reached, and a sysadmin retries", async ({
  page,
}) => {
  await given(site, { lab: ["ada:pi", "bo", "cy", "di", "ed"] });
  Object.assign(mailbox.refusals, { "cy@example.org": 550, "di@example.org": 451 });
  await become(page, site, "ada");
  await open(page, "lab");
  await page.getByLabel("Select all on this page").check();
  await choose(page, "More", "Invite");
  await expect(toast(page, "2 invitations sent. Not reached: cy@example.org and di@example.org")).toContainText(
    "550 Not this mailbox",
  );
  for (const name of ["bo", "ed"]) await mailbox.next(name, "invited");

  await choose(page, "More", "Invite");
  await expect(toast(page, /^2 passed over.*Not reached: cy/)).toBeVisible();
  expect(mailbox.messages).toEqual([]);
  await page.goto(site.url);
  await page.getByRole("link", { name: "Inbox 2" }).click();
  await expect(section(page, "Invitations that have not arrived").getByRole("listitem")).toHaveText([
    /cy@example.org Failed/,
    /di@example.org Will be retried/,
  ]);
  await inspect(page, "unreached");

  await page.context().clearCookies();
  await signIn(page, site);
  await page.goto(`${site.url}/settings/status`);
  await expect(section(page, "Database")).toContainText("Answering");
  await expect(section(page, "Queued")).toContainText("Clearing out what has expired");
  await inspect(page, "status");
  mailbox.refusals = {};
  await button(page, "Retry: Invitation to cy@example.org").click();
  await mailbox.next("cy", "invited");
  await expect.poll(() => mailbox.messages.map(({ to }) => to), { timeout: 60_000 }).toEqual(["di@example.org"]);
  await page.reload();
  await expect(section(page, "Failures")).toContainText("Nothing has failed");
});

test("LabKey's and Oracle's answers say whose mail failed, and why", async () => {
  Object.assign(mailbox.refusals, { "l2@example.org": 550, "o2@example.org": 451 });
  const { users } = await post("/labkey/security-createNewUser.api", {
    email: "l1@example.org;l2@example.org;l3@example.org",
  });
  expect(users.map(({ message }) => /emailed successfully|550 Not this mailbox/.exec(message)?.[0])).toEqual([
    "emailed successfully",
    "550 Not this mailbox",
    "emailed successfully",
  ]);

  const { details } = await post("/interop/rest/security/v2/users/add", {
    users: ["o1", "o2", "o3"].map((userlogin) => ({
      userlogin,
      email: `${userlogin}@example.org`,
      resetpassword: true,
    })),
  });
  expect(details).toMatchObject({
    succeeded: 2,
    faileditems: [{ userlogin: "o2", errormessage: expect.stringMatching(/was added.*451.*tried again/) }],
  });
  await mailbox.next("o3", "invited");
});

test("a PI is told of a lapsed use of their lab, keeps it, and deletes the lab in spite of a rule that uses it", async ({
  page,
}) => {
  await given(site, { "bio:cells": ["fay:pi", "gus"] });
  await become(page, site, "gus");
  const asGus = { token: null, headers: { authorization: `Basic ${btoa(`gus@example.org:${ADMIN.password}`)}` } };
  const rule = { operator: "intersection", left: "friends", right: "bio:cells" };
  const own = {
    format: "muster",
    version: 1,
    groups: [{ path: "friends" }, { path: "both", composite: rule }, { path: "nest" }],
    memberships: [{ group: "nest", memberGroup: "bio:cells" }],
  };
  expect((await site.import(own, "", asGus)).status).toBe(200);
  await site.import("group,email\nbio:cells,gus@example.org", "mode=remove");
  const seenByGus = async () => {
    const response = await site.request("/api/muster/v1/export?group=nest&effective=true", asGus);
    return [(await response.text()).includes("fay@"), response.headers.has("muster-members-hidden")];
  };
  expect(await seenByGus()).toEqual([false, true]);
  await open(page, "nest");
  await expect(page.getByText("You are not shown them")).toBeVisible();
  await inspect(page, "veiled");

  await become(page, site, "fay");
  await open(page, "cells");
  await page.getByRole("link", { name: "Keep or cut that use" }).click();
  await expect(section(page, "Where it is used").getByRole("listitem")).toHaveText([
    /rule of a group you can’t see Lapsed.*Gus Test/,
    /member of nest Lapsed/,
  ]);
  await inspect(page, "uses");
  await button(page, "Keep the use in nest").click();
  await expect(toast(page, "Kept")).toBeVisible();
  expect(await seenByGus()).toEqual([true, false]);

  await openTab(page, "Settings");
  await button(page, "Delete this lab…").click();
  await expect(review(page)).toContainText("The rule of a group you can’t see uses “cells”, and ends");
  await inspect(page, "delete-used");
  await confirm(page, "Delete");
  expect(await site.export("format=json")).not.toMatch(/bio:cells|composite/);
});
