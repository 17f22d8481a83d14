// From the claims of an ID token, which next-auth has validated, to an identity.
import { db } from "@/db/connection";
import { Flag } from "@/lib/base/lenient";
import type { OidcSettings } from "@/lib/base/sign-in-settings";
import { readSettings } from "@/lib/model/settings";
import { type Claims, domainOf, type Identity, type Refused, valuesOf } from "./identity";
import { tiedPerson } from "./match";

type Matching = Pick<OidcSettings, "issuer" | "matchClaim" | "domains">;

/** They describe the token and not the person, and are not shown or kept. */
const PLUMBING = new Set([
  "nonce",
  "at_hash",
  "c_hash",
  "jti",
  "sid",
  "aio",
  "rh",
  "uti",
  "exp",
  "iat",
  "nbf",
  "auth_time",
]);

const hasPair = (claims: Claims): boolean => claims.email !== undefined && claims.email_verified !== undefined;

/**
 * UserInfo is asked only for what the ID token lacks, so that its being down stops nobody who could do without it.
 * `inFull` asks it anyway, for a test sign-in to show.
 */
export async function identityOfClaims(
  settings: Matching,
  token: Claims,
  askUserInfo: () => Promise<Claims>,
  inFull = false,
): Promise<Identity | Refused> {
  const { issuer, matchClaim, domains } = settings;
  const subject = String(token.sub);
  const isTied = !!(await tiedPerson({ issuer, subject }));
  const lacksClaim = valuesOf(token[matchClaim ?? "email"]).length === 0;
  const isNeeded = isTied ? lacksClaim && domains.length > 0 : lacksClaim || (!matchClaim && !hasPair(token));
  const isWanted = inFull || (!isTied && !token.given_name && (await readSettings(db())).oidcCreatesPeople);

  const answer = isNeeded || isWanted ? await askUserInfo().catch((error: Error) => error) : token;
  const isGood = !(answer instanceof Error) && answer.sub === token.sub;
  if (!isGood && isNeeded)
    return answer instanceof Error
      ? { refused: "userInfoFailed", detail: answer.message, claims: merged(token, {}) }
      : { refused: "userInfoSubject", claims: merged(token, {}) };
  return identityFrom(settings, merged(token, isGood ? answer : {}));
}

/** An address and the word that it is verified come from one source, or the word could be about another address. */
function merged(token: Claims, userInfo: Claims): Claims {
  const source = [token, userInfo].find(hasPair);
  const pair = { email: source?.email ?? token.email ?? userInfo.email, email_verified: source?.email_verified };
  const entries = Object.entries({ ...userInfo, ...token, ...pair });
  return Object.fromEntries(entries.filter(([name, value]) => value !== undefined && !PLUMBING.has(name)));
}

function identityFrom({ issuer, matchClaim, domains }: Matching, claims: Claims): Identity {
  const [email] = valuesOf(claims.email);
  const isVerified = !!email && !!Flag.safeParse(claims.email_verified).data;
  const isPrivate =
    isVerified &&
    /^https:\/\/accounts\.google\.com\/?$/.test(issuer) &&
    !claims.hd &&
    !["gmail.com", "googlemail.com"].includes(domainOf(email) ?? "");
  const claim = matchClaim ?? "email";
  const [firstName, lastName] = [claims.given_name, claims.family_name].map((name) => valuesOf(name)[0]);
  return {
    issuer,
    subject: String(claims.sub),
    claims,
    match: { claim, values: valuesOf(claims[claim]), named: !!matchClaim },
    verified: isVerified && !isPrivate ? [email] : [],
    doubt: isPrivate ? "privateAccount" : undefined,
    names: firstName || lastName ? { firstName, lastName } : { displayName: valuesOf(claims.name)[0] },
    domains,
  };
}
