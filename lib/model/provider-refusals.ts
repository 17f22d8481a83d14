// Why single sign-on was refused. The code is for the log, `why` for a sysadmin, and `told` for the person.

const NO_ACCOUNT = "Your provider signed you in, but no active account here matches";
const SET_UP = "Ask an administrator to try the test sign-in under Settings → Sign-in.";
const UNTRUSTED = `Your provider’s answer could not be trusted, so you are not signed in. Try again. If it happens again, tell an administrator.`;
const AGAIN = "That sign-in took too long, was used already, or began in another browser. Start again here.";

export const PROVIDER_REFUSALS = {
  noClaim: {
    why: "The provider did not send the claim that finds the person.",
    told: `Your provider did not say enough about you to find your account. ${SET_UP}`,
  },
  noSubject: {
    why: "The provider sent no lasting identifier: a subject-id, a persistent NameID, an eppn or a pairwise-id.",
    told: `Your provider did not send a lasting identifier for you. ${SET_UP}`,
  },
  unverified: {
    why: "The provider does not vouch for the address. If a claim of its can be trusted, name that as the one to match on.",
    told: `${NO_ACCOUNT}, since it has not verified your address. Verify it there, or ask an administrator.`,
  },
  privateAccount: {
    why: "A private Google account holds an address outside Gmail, which it may have outlived.",
    told: "That is a private Google account. Sign in with your organisation’s account.",
  },
  nobody: {
    why: "Nobody here matches.",
    told: `${NO_ACCOUNT} you. Ask your PI or an administrator to add you, or try another account.`,
  },
  ambiguous: {
    why: "More than one person here matches. Merge them, or correct the id.",
    told: "More than one account here could be yours. Ask an administrator to look in the security log.",
  },
  otherSubject: {
    why: "The person who matches is tied to another account at this provider. If both are theirs, remove the tie on their Settings tab.",
    told: "Your account here is tied to another account at your provider. Use that one, or ask an administrator to remove the tie.",
  },
  domain: {
    why: "The address is not in a domain that MUSTER_OIDC_DOMAINS allows.",
    told: "Addresses in that domain cannot sign in here. Use your organisation’s account.",
  },
  deactivated: {
    why: "The person is deactivated.",
    told: "Your account here is deactivated. Ask an administrator to reactivate it.",
  },
  notCreated: {
    why: "Nobody here matches, and the person could not be created.",
    told: `${NO_ACCOUNT} you, and one could not be made. Ask an administrator to look in the security log.`,
  },
  userInfoSubject: { why: "UserInfo is about someone other than the ID token is.", told: UNTRUSTED },
  userInfoFailed: {
    why: "The ID token lacks a claim, and UserInfo could not be read.",
    told: "Your provider did not answer in full. Try again shortly.",
  },
  scope: { why: "An identifier is outside the scopes in the provider’s metadata.", told: UNTRUSTED },
  signature: {
    why: "The answer is unsigned, altered, or signed by a key that is not in the metadata.",
    told: UNTRUSTED,
  },
  issuer: { why: "The answer is from another issuer.", told: UNTRUSTED },
  audience: { why: "The answer is for another service.", told: UNTRUSTED },
  recipient: { why: "The answer is addressed to another place.", told: UNTRUSTED },
  unreadable: { why: "The answer could not be read or decrypted.", told: UNTRUSTED },
  expired: { why: "The answer is out of date. Compare the two clocks.", told: AGAIN },
  replay: { why: "The answer is to no open request: it is a replay, is late, or was not asked for.", told: AGAIN },
  otherBrowser: { why: "The answer came to a browser that had not asked for it, or came late.", told: AGAIN },
  declined: {
    why: "The provider declined, or the person cancelled there.",
    told: "Your provider did not sign you in. Try again, or ask its help desk whether you may use Muster.",
  },
  failed: {
    why: "The exchange with the provider failed.",
    told: "Muster could not complete the sign-in with your provider. Try again shortly, or tell an administrator.",
  },
} as const;

export type ProviderRefusal = keyof typeof PROVIDER_REFUSALS;
