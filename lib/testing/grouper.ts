import { expect } from "vitest";
import { createToken } from "@/lib/auth/tokens";
import { serveGrouper } from "@/lib/doors/grouper/serve";
import { accessOf, everything, must, newPerson, root } from "./site";

const RESOURCES = [
  [/Attribute/, "attributeAssignments"],
  [/Audit/, "audits"],
  [/Privileges/, "grouperPrivileges"],
  [/Stem/, "stems"],
  [/Memberships/, "memberships"],
  [/GetGroups|GetSubjects/, "subjects"],
  [/./, "groups"],
];

/** `ws("GetMembers", fields)` gives the answer's root object, with `root` and `http` added. */
export async function grouperAs(name) {
  const token = await createToken(await accessOf(name), { name: "script", readOnly: false });
  const send = (path, type, body) =>
    serveGrouper(
      new Request(`http://localhost/grouper-ws/${path}`, {
        method: "POST",
        headers: { authorization: `Bearer ${token}`, "content-type": type },
        body,
      }),
    );
  const ws = async (type, fields) => {
    const [, resource] = RESOURCES.find(([pattern]) => pattern.test(type));
    const body = JSON.stringify({ [`WsRest${type}Request`]: fields });
    const response = await send(`servicesRest/v4_0_000/${resource}`, "application/json", body);
    const [[root, answer]] = Object.entries(await response.json());
    return { ...answer, root, http: response.status };
  };
  /** The call is answered 400 with these words, and writes nothing. */
  const refuses = async (words, type, fields) => {
    const before = await everything();
    expect(await ws(type, fields), `${type} ${words}`).toMatchObject({
      http: 400,
      resultMetadata: { resultCode: "INVALID_QUERY", resultMessage: expect.stringContaining(words) },
    });
    expect(await everything()).toEqual(before);
  };
  return Object.assign(ws, { send, refuses });
}

export async function grouperAsSysadmin() {
  await must(root, newPerson("sys", { siteRole: "sysadmin" }));
  const ws = await grouperAs("sys");
  // A token's first use is recorded, which is not what a test of a refusal is looking for.
  await ws("FindStemsLite", {});
  return ws;
}

export const subject = (name) => ({ subjectId: `${name}@example.org` });
export const codeOf = (answer) => (answer.results?.[0] ?? answer).resultMetadata.resultCode;
export const params = (given) => Object.entries(given).map(([paramName, paramValue]) => ({ paramName, paramValue }));
