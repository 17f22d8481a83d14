import NextAuth, { CredentialsSignin, type NextAuthConfig } from "next-auth";
import Credentials from "next-auth/providers/credentials";
import { personOfClaims } from "@/lib/auth/oidc";
import { checkPassword } from "@/lib/auth/passwords";
import { cookieKey } from "@/lib/auth/secrets";
import { endSession, SESSION_DAYS, startSession } from "@/lib/auth/sessions";
import { oidcSettings } from "@/lib/base/environment";
import { log } from "@/lib/base/log";

declare module "next-auth" {
  interface Session {
    /** The cookie carries only this. Who it is, and whether it still counts, is the database's to say. */
    secret?: string;
  }
}

class Throttled extends CredentialsSignin {
  override code = "throttled";
}

let key: string | undefined;

async function configure(): Promise<NextAuthConfig> {
  key ??= await cookieKey();
  const oidc = oidcSettings();
  const password = Credentials({
    credentials: { login: {}, password: {} },
    async authorize({ login, password }) {
      const verdict = await checkPassword(String(login ?? ""), String(password ?? ""));
      if (verdict === "throttled") throw new Throttled();
      return verdict === "wrong" ? null : { id: String(verdict.personId) };
    },
  });
  return {
    secret: key,
    trustHost: true,
    session: { strategy: "jwt", maxAge: SESSION_DAYS * 24 * 60 * 60 },
    pages: { signIn: "/sign-in", error: "/sign-in" },
    logger: { error: (error) => log("sign-in refused", { type: "type" in error ? error.type : error.name }) },
    providers: oidc
      ? [password, { ...oidc, id: "oidc", type: "oidc", checks: ["pkce", "state", "nonce"] }]
      : [password],
    callbacks: {
      signIn: async ({ account, profile }) =>
        account?.provider !== "oidc" || !!(await personOfClaims(oidc?.issuer ?? "", profile)),
      async jwt({ token, account, profile, user }) {
        if (!account) return token;
        const personId =
          account.provider === "oidc" ? await personOfClaims(oidc?.issuer ?? "", profile) : Number(user.id);
        return personId ? { secret: await startSession(personId) } : null;
      },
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
