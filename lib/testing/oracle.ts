import { expect } from "vitest";
import { createToken } from "@/lib/auth/tokens";
import { answerOracle } from "@/lib/doors/oracle/answer";
import { accessOf, everything } from "./site";

export const logins = (...names) => names.map((name) => ({ userlogin: `${name}@example.org` }));
export const named = (...names) => names.map((groupname) => ({ groupname }));
export const code = (number) => ({ errorcode: `EPMCSS-${number}` });

/** Calls Oracle's door with a token of this person's. An answer is its body, with the HTTP status as `http`. */
export async function oracleAs(name, limits = {}) {
  const token = await createToken(await accessOf(name), { name: "script", readOnly: false, ...limits });
  return async (call, body = undefined) => {
    const [method, path] = call.split(" ");
    const response = await answerOracle(
      new Request(`http://localhost/interop/rest/security${path}`, {
        method,
        headers: { authorization: `Bearer ${token}` },
        body: typeof body === "string" ? body : JSON.stringify(body),
      }),
    );
    return { ...(await response.json()), http: response.status };
  };
}

/** What the call answers, having written nothing but that its token was used. */
export async function unwritten(call) {
  const stored = async () => ({ ...(await everything()), token: null });
  const before = await stored();
  const answer = await call();
  expect(await stored()).toEqual(before);
  return answer;
}
