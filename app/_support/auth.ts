// next-auth seals the cookie and speaks OpenID Connect. Who may sign in is for `lib/auth` to say.
import NextAuth, { CredentialsSignin, type NextAuthConfig } from "next-auth";
import Credentials from "next-auth/providers/credentials";
import { checkPassword } from "@/lib/auth/passwords";
import { siteSecret } from "@/lib/auth/secrets";
import { ADMISSIONS, type Admission, endSession, SESSION_DAYS, startSession } from "@/lib/auth/sessions";
import { log } from "@/lib/base/log";

declare module "next-auth" {
  interface Session {
    /** The cookie carries only this. Who it is, and whether it still counts, is the database's to say. */
    secret?: string;
  }
}

/** A user's `id` is the secret of the session that has just been started for them. */
const password = Credentials({
  credentials: { login: {}, password: {} },
  async authorize({ login, password }) {
    const verdict = await checkPassword(String(login ?? ""), String(password ?? ""));
    if (verdict === "wrong") return null;
    if (typeof verdict === "string") throw Object.assign(new CredentialsSignin(), { code: verdict });
    return { id: await startSession(verdict.personId, "password") };
  },
});

const admission = Credentials({
  id: "admission",
  credentials: { key: {} },
  async authorize({ key }) {
    const admitted = await ADMISSIONS.spend(String(key));
    return admitted ? { id: await startSession(admitted.personId, admitted.method) } : null;
  },
});

let key: string | undefined;

export async function configure(): Promise<NextAuthConfig> {
  key ??= await siteSecret("cookie");
  return {
    secret: key,
    trustHost: true,
    session: { strategy: "jwt", maxAge: SESSION_DAYS * 24 * 60 * 60 },
    pages: { signIn: "/sign-in", error: "/sign-in" },
    logger: { error: (error) => log("sign-in refused", { type: "type" in error ? error.type : error.name }) },
    providers: [password, admission],
    callbacks: {
      jwt: ({ token, account, user }) => (account ? { secret: user.id } : token),
      session: ({ session, token }) => ({ expires: session.expires, secret: String(token.secret) }),
    },
    events: {
      async signOut(message) {
        if ("token" in message) await endSession(String(message.token?.secret));
      },
    },
  };
}

export const { handlers, auth, signIn, signOut } = NextAuth(configure);

/** Gives this browser the cookie of someone who has shown `lib/auth` who they are. */
export async function admit(admitted: Admission): Promise<void> {
  await signIn("admission", { key: await ADMISSIONS.put(admitted), redirect: false });
}
