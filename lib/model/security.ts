// What the security log records, and the ways in which a browser signs in.

export const EVENT_LABELS = {
  "signIn.done": "Signed in",
  "signIn.ended": "Signed out",
  "refusal.password": "Password refused",
  "refusal.factor": "Second factor refused",
  "refusal.provider": "Single sign-on refused",
  "credential.passwordSet": "Password set",
  "credential.linkMade": "Sign-in link made",
  "credential.factorAdded": "Second factor added",
  "credential.factorRemoved": "Second factor removed",
  "credential.recoveryCodes": "New recovery codes",
  "credential.tied": "Tied to a provider",
  "credential.untied": "Tie to a provider removed",
  "token.created": "Token created",
  "token.revoked": "Token revoked",
  "setting.changed": "Setting changed",
} as const;

export type EventKind = keyof typeof EVENT_LABELS;

/** By the first part of a kind. */
export const EVENT_TOPICS = {
  signIn: "Sign-ins",
  refusal: "Refusals",
  credential: "Passwords and factors",
  token: "Tokens",
  setting: "Settings",
} as const;

export const METHOD_LABELS = {
  password: "Password",
  "password+code": "Password and code",
  "password+recovery": "Password and recovery code",
  "password+passkey": "Password and passkey",
  passkey: "Passkey",
  oidc: "OpenID Connect",
  saml: "SAML",
  link: "Sign-in link",
} as const;

export type Method = keyof typeof METHOD_LABELS;

/** How long the log keeps an event. */
export const EVENT_DAYS = { refusal: 90, other: 400 };
