import { expect } from "vitest";
import { createToken } from "@/lib/auth/tokens";
import { answerLabkey } from "@/lib/doors/labkey/answer";
import { accessOf, everything, must, newPerson, root } from "./site";

export const permission = (word) => `org.labkey.api.security.permissions.${word}Permission`;
export const role = (word) => `org.labkey.api.security.roles.${word}Role`;

/** Without a body it is a GET. Text is sent as a form, and an object as JSON. */
export async function labkey(headers, route, body = undefined) {
  const isJson = body?.constructor === Object;
  const response = await answerLabkey(
    new Request(`http://localhost/labkey/${route}`, {
      method: body === undefined ? "GET" : "POST",
      headers: { ...(isJson && { "content-type": "application/json" }), ...headers },
      body: isJson ? JSON.stringify(body) : body,
    }),
  );
  const text = await response.text();
  const json = response.headers.get("content-type") === "application/json" ? JSON.parse(text) : undefined;
  return { status: response.status, body: json, text, cookies: response.headers.getSetCookie() };
}

export const keyFor = async (name, limits = {}) => ({
  apikey: await createToken(await accessOf(name), { name: "script", readOnly: false, ...limits }),
});

/** Calls with a token of this person's. The first call has been made, so that later ones leave no trace of signing in. */
export async function as(name, limits = {}) {
  const key = await keyFor(name, limits);
  await labkey(key, "login-whoami.api");
  return (route, body = undefined) => labkey(key, route, body);
}

export async function asSysadmin() {
  await must(root, newPerson("sys", { siteRole: "sysadmin" }));
  return as("sys");
}

/** The call fails with this status and these words, and writes nothing. */
export async function expectRefusal(call, status, words = "") {
  // A token notes its use once a minute.
  const state = async () => ({ ...(await everything()), token: undefined });
  const before = await state();
  expect(await call()).toMatchObject({ status, body: { success: false, exception: expect.stringContaining(words) } });
  expect(await state()).toEqual(before);
}
